using System.Text;

namespace Strands.Tests;

public sealed class GrammarFileTests : IDisposable
{
    private const string Text = "größe ::= 'é'\r\n  | '😀'";
    private readonly DirectoryInfo _folder = Directory.CreateTempSubdirectory("grammar files ");

    public void Dispose() => _folder.Delete(recursive: true);

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    [InlineData("utf-32BE")]
    public void A_byte_order_mark_gives_the_encoding(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        string path = Save("g.ebnf", [.. encoding.Preamble, .. encoding.GetBytes(Text)]);

        Assert.Equal("größe = 'é' | '😀'", GrammarText.Rules(Grammar.Load(path)));
    }

    [Fact]
    public void Invalid_bytes_are_an_error_at_their_place_unless_the_encoding_is_given()
    {
        string path = Save("g.ebnf", Encoding.Latin1.GetBytes("a ::= 'e'\n  | 'é'"));

        Diagnostic error = Assert.Single(GrammarText.Diagnostics(() => Grammar.Load(path)));
        Assert.StartsWith($"{path}:2:6: error: byte 0xE9 is not valid here in utf-8", error.ToString());
        Assert.Contains("--grammar-encoding", error.Help);
        Assert.Equal("a = 'e' | 'é'", GrammarText.Rules(Grammar.Load(path, new GrammarOptions { Encoding = Encoding.Latin1 })));
    }

    [Theory]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    public void Utf16_with_no_mark_is_recognized(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        string path = Save("g.ebnf", encoding.GetBytes(Text));

        Assert.Equal(
            [$"{path}:1:1: error: the file looks like UTF-16 with no byte order mark"], GrammarText.Headlines(() => Grammar.Load(path)));
        Assert.Equal("größe", Grammar.Load(path, new GrammarOptions { Encoding = encoding }).Start);
    }

    [Theory]
    [InlineData("g.ABNF", "a = SP", true)]
    [InlineData("g.txt", "a ::= ' '", false)]
    public void The_extension_picks_the_notation(string name, string text, bool isAbnf) =>
        Assert.Equal(isAbnf, Grammar.Load(Save(name, Encoding.UTF8.GetBytes(text))).Model.Dialect.IsScannerless);

    [Theory]
    [InlineData("g.peg", "A <- 'x'", "PegGrammar")]
    [InlineData("g.g4", "a : 'x' ;", "ANTLR")]
    [InlineData("config.toml", "title = \"x\"", "swapped")]
    [InlineData("g.ebnf", "", "the grammar is empty")]
    public void The_wrong_file_is_named_as_such(string name, string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<GrammarException>(() => Grammar.Load(Save(name, Encoding.UTF8.GetBytes(text)))).Message);

    private string Save(string name, byte[] bytes)
    {
        string path = Path.Combine(_folder.FullName, name);
        File.WriteAllBytes(path, bytes);
        return path;
    }
}
