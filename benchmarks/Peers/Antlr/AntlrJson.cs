using Antlr4.Runtime;

namespace Strands.Benchmarks;

/// <summary>JSON to a parse tree with ANTLR 4.</summary>
internal static class AntlrJson
{
    public static object Parse(string text) =>
        TwoStageParse.Run(new JsonLexer(new AntlrInputStream(text)), tokens => new JsonParser(tokens), parser => parser.document());
}
