using System.Text;

namespace Strands.Tests;

/// <summary>The tokens of the grammars that ship with Strands.</summary>
public class AutomatonGrammarTests
{
    private static readonly GrammarModel Lua = Load("lua").Model;
    private static readonly Dfa LuaDfa = new(Lua.Tokens, Lua.Options);

    [Theory]
    [InlineData("json")]
    [InlineData("calculator")]
    [InlineData("lua")]
    public void A_shipped_grammar_has_no_warnings(string name) => Assert.Empty(Load(name).Warnings);

    [Theory]
    [InlineData("[==[ ]] ]=] ]==]", " ]==]", "string")]
    [InlineData("--[[ a\n]]", " b() ]]", "long_comment")]
    [InlineData("--[[ a ]]", " b()", "long_comment")]
    [InlineData("--[= a ]]", "\nb()", "short_comment")]
    [InlineData("'a\\z \n b\\\r\n\\255\\1\\12a\\0011\\xfF\\u{7FFFFFFF}'", "'", "string")]
    [InlineData("", "'\\256'", null)]
    [InlineData("", "'\\u{80000000}'", null)]
    [InlineData("", "'a\nb'", null)]
    [InlineData("0xA.8p-1", "+1", "number")]
    [InlineData("0xAB", " ", "number")]
    public void Lua_tokens_end_where_Lua_ends_them(string token, string rest, string name) =>
        Assert.Equal((token.Length, name), LongestLuaToken(token + rest, 0));

    [CorpusFact]
    public void Real_Lua_divides_into_tokens()
    {
        string[] files = Directory.GetFiles(Corpus.PathOf("lua"), "*.lua", SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        foreach (string file in files)
        {
            string text = File.ReadAllText(file, Encoding.Latin1);
            for (int start = 0; start < text.Length;)
            {
                (int end, _) = LongestLuaToken(text, start);
                if (end == start)
                    Assert.Fail($"{file} has no token at offset {start}.");
                start = end;
            }
        }
    }

    private static Grammar Load(string name) => Grammar.Load(Repository.PathOf($"grammars/{name}.ebnf"));

    private static (int End, string Name) LongestLuaToken(string text, int start)
    {
        var runner = new DfaRunner(LuaDfa, SourceText.Of(text), Budget.Unlimited) { IsFinal = true };
        TokenId[] tokens = runner.Longest(2 * start, out long end, out _, out _).Tokens;
        return ((int)end / 2, tokens.Select(token => Lua[token]).MaxBy(token => token.Priority)?.Name);
    }
}
