using Antlr4.Runtime;
using Antlr4.Runtime.Atn;
using Antlr4.Runtime.Misc;

namespace Strands.Benchmarks;

/// <summary>
/// Runs an ANTLR parser as its authors advise for speed: with SLL prediction first, and with full LL only if that fails.
/// Any error ends the parse with an exception, so that recovery cannot pass for success.
/// </summary>
internal static class TwoStageParse
{
    public static ParserRuleContext Run<TParser>(
        Antlr4.Runtime.Lexer lexer, Func<ITokenStream, TParser> createParser, Func<TParser, ParserRuleContext> startRule)
        where TParser : Antlr4.Runtime.Parser
    {
        lexer.RemoveErrorListeners();
        lexer.AddErrorListener(new ThrowingListener());
        TParser parser = createParser(new CommonTokenStream(lexer));
        parser.RemoveErrorListeners();
        parser.ErrorHandler = new BailErrorStrategy();
        parser.Interpreter.PredictionMode = PredictionMode.SLL;
        try
        {
            return startRule(parser);
        }
        catch (ParseCanceledException)
        {
            parser.Reset();
            parser.Interpreter.PredictionMode = PredictionMode.LL;
            return startRule(parser);
        }
    }

    private sealed class ThrowingListener : IAntlrErrorListener<int>
    {
        public void SyntaxError(
            TextWriter output, IRecognizer recognizer, int symbol, int line, int column, string message, RecognitionException cause) =>
            throw new FormatException($"{line}:{column + 1}: {message}", cause);
    }
}
