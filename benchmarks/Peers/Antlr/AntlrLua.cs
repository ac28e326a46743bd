using System.Diagnostics;
using System.Text;
using Antlr4.Runtime;

namespace Strands.Benchmarks;

/// <summary>Lua 5.4 to a parse tree with ANTLR 4.</summary>
internal static class AntlrLua
{
    public static object Parse(string text) =>
        TwoStageParse.Run(new LuaLexer(new AntlrInputStream(text)), tokens => new LuaParser(tokens), parser => parser.chunk());

    /// <summary>With its default recovery. Each byte is a character, so that offsets are those of the file.</summary>
    public static Recovered Recover(byte[] input)
    {
        long started = Stopwatch.GetTimestamp();
        var errors = new StringWriter();
        var lexer = new LuaLexer(new AntlrInputStream(Encoding.Latin1.GetString(input)), TextWriter.Null, errors);
        var parser = new LuaParser(new CommonTokenStream(lexer), TextWriter.Null, errors);
        var open = new Stack<ParserRuleContext>([parser.chunk()]);
        var result = new Recovered(errors.ToString().Count('\n'), Stopwatch.GetElapsedTime(started).TotalSeconds, []);
        while (open.TryPop(out ParserRuleContext? node))
        {
            int start = node.Start.StartIndex;
            result.Nodes.Add((parser.RuleNames[node.RuleIndex], start, Math.Max(start, (node.Stop?.StopIndex ?? 0) + 1)));
            Array.ForEach(node.GetRuleContexts<ParserRuleContext>(), open.Push);
        }
        return result;
    }
}
