using Antlr4.Runtime;

namespace Strands.Benchmarks;

/// <summary>Lua 5.4 to a parse tree with ANTLR 4.</summary>
internal static class AntlrLua
{
    public static object Parse(string text) =>
        TwoStageParse.Run(new LuaLexer(new AntlrInputStream(text)), tokens => new LuaParser(tokens), parser => parser.chunk());
}
