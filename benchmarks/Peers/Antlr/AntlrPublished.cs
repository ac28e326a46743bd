using System.Reflection;
using Antlr4.Runtime;

namespace Strands.Benchmarks;

/// <summary>
/// A published grammar with ANTLR 4. Its classes are found by name, since they are generated only if the corpus is there.
/// </summary>
internal static class AntlrPublished
{
    public static Action Parse(string name, Examples examples)
    {
        Type lexer = Type.GetType($"Published.{name}.{name}Lexer", throwOnError: true)!;
        Type parser = Type.GetType($"Published.{name}.{name}Parser", throwOnError: true)!;
        MethodInfo start = parser.GetMethod(examples.Start!)!;
        return () => Array.ForEach(examples.Texts, text => TwoStageParse.Run(
            (Antlr4.Runtime.Lexer)Activator.CreateInstance(lexer, new AntlrInputStream(text))!,
            tokens => (Antlr4.Runtime.Parser)Activator.CreateInstance(parser, tokens)!,
            made => (ParserRuleContext)start.Invoke(made, BindingFlags.DoNotWrapExceptions, null, null, null)!));
    }
}
