using System.Text;

namespace Strands.Tests;

/// <summary>Tokens that look around, nest, or repeat a delimiter. Each case is parsed in every way.</summary>
public class IrregularTokenTests
{
    private const string Words = @"%skip /\s+/  s ::= (t | w | p)*  w ~ /\w+/  p ~ /[^\w\s]/ @priority(-1)  t ~ ";

    [Theory]
    [InlineData(@"/[0-9]+\.(?!\.)[0-9]*/", "1..2 3. 4.5", "3.|4.5")]
    [InlineData(@"/[a-z]+(?=\s*\()/", "f (x) g h(", "f|h")]
    [InlineData(@"/[a-z]+/ !'::'", "a:: b:", "b")]
    [InlineData(@"/^#.*/m", "#a\nb #c\n#d", "#a|#d")]
    [InlineData(@"/\A#!.*/", "#!a\n#!b", "#!a")]
    [InlineData(@"/\w+$/", "a\nb\n", "b")]
    [InlineData(@"/\w+$/m", "a b\nc d", "b|d")]
    [InlineData(@"/\w+/ EOF", "a b", "b")]
    [InlineData(@"/!is\b/", "!is !isé !is", "!is|!is")]
    [InlineData(@"/(?<=[é=] {0,3})\/\w+\//", "a /b/ = /c/ é/d/", "/c/|/d/")]
    [InlineData(@"/<<([A-Z]+)\n.*?\n\1\n/s", "<<END\nx END\nENDS\nEND\n<<A\n\nA\n<<B\n", "<<END\nx END\nENDS\nEND\n|<<A\n\nA\n")]
    [InlineData(@"/r(#*)"".*?""\1/s", "r##\"a\"#\"## r\"b\"#", "r##\"a\"#\"##|r\"b\"")]
    [InlineData(@"/\$(\w*)\$.*?\$\1\$/", "$é$ $è$ $é$ $$a$$", "$é$ $è$ $é$|$$a$$")]
    [InlineData(@"/(`{2,}).*?\1/", "```a``b``` ``c``", "```a``b```|``c``")]
    [InlineData(@"/(['""])((?!\1).)*\1/", "'a\"' \"'\"", "'a\"'|\"'\"")]
    [InlineData(@"/<(?<tag>\w+)>.*?<\/\k<tag>>/i", "<b></a></B>", "<b></a></B>")]
    [InlineData(@"/(a)\1/ /(b)?\1?c/", "aac aabbc", "aac|aabbc")]
    [InlineData("@nested('(*', '*)')", "a (* x (* y *) z *) b (*) *) (**)", "(* x (* y *) z *)|(*) *)|(**)")]
    [InlineData("'q' @nested('{', '}') [a-z]?", "q{{}é{{}}}x} q{{}", "q{{}é{{}}}x")]
    [InlineData("@nested('<😀', '😀>')", "<😀<<😀😀😀>😀>", "<😀<<😀😀😀>😀>")]
    public void A_token_takes_what_its_pattern_says(string body, string input, string tokens)
    {
        Parser parser = Parsers.Of($"{Words}{body} @priority(1)");
        parser.Show(input);
        parser.Show($"{input}\n".Times(30));
        Assert.Equal(tokens, string.Join('|', parser.Parse(input).Forest.Tree.GetChildren("t").Select(token => token.Text)));
    }

    [Theory]
    [InlineData("a\nb", """(file (name "a") (nl "\n") (name "b") (nl ""))""")]
    [InlineData("a\n", """(file (name "a") (nl "\n"))""")]
    [InlineData("", "(file)")]
    public void A_token_may_match_nothing_at_the_end(string input, string tree) =>
        Assert.Equal(tree, Parsers.Of(@"file ::= (name nl)*  name ~ [a-z]+  nl ~ /\n|$/").Show(input));

    [Fact]
    public void What_is_never_closed_is_an_error_once_it_is_long()
    {
        Parser parser = Parsers.Of($"{Words}@nested('(*', '*)')");
        Assert.Equal("""(s (p "(") (p "*") (w "a"))""", parser.Show("(* a"));
        Diagnostic error = parser.ErrorIn("a " + "(* ".Times(400));
        Assert.Equal((DiagnosticKind.UnexpectedEnd, "t", 3), (error.Kind, error.OpenRule, error.OpenRuleLocation?.Column));
        Assert.Equal(
            "1:1: t begins here, but cannot go on with '\\n' at line 1, column 1204",
            Parsers.Of($@"{Words}/<(\w+)>.*?<\1>/".Replace("(t | w | p)*", "t*")).Show("<a>" + "<b>".Times(400) + "\n"));
    }

    /// <summary>Each of these is quadratic for a lexer that tries every start afresh, and would not end.</summary>
    [SlowTheory]
    [InlineData("@nested('(*', '*)')", "(* ", "", false)]
    [InlineData("@nested('(*', '*)')", "(*", "*)", true)]
    [InlineData("/a(?=.*z)/", "a ", "", true)]
    [InlineData("/((?!.*z)[a ])+/", "a ", "", true)]
    [InlineData(@"/\[(=*)\[.*?\]\1\]/s", "[=[ ", "", false)]
    public void Long_inputs_take_linear_time(string body, string first, string second, bool isAccepted)
    {
        Parser parser = Parsers.Of($"{Words}{body} @priority(1)");
        byte[] input = (first.Times(60_000) + second.Times(60_000)).Utf8();
        Assert.Equal(isAccepted, parser.Parse(input).Success);
        Assert.Equal(isAccepted, parser.ParseFed([.. input.Chunk(3)]).Success);
    }

    [Fact]
    public void A_delimiter_that_overlaps_itself_too_often_meets_a_limit()
    {
        Parser parser = Parsers.Of($@"{Words}/(`+).*?\1!/");
        LimitException limit = Assert.Throws<LimitException>(() => parser.Parse("a\n" + "`".Times(500)));
        Assert.StartsWith("2:1: t has too much to remember", limit.Message);
    }

    [Fact]
    public void Look_behind_reads_whole_characters_of_a_legacy_encoding()
    {
        // The second byte of the first character is that of a backslash.
        Encoding japanese = CodePagesEncodingProvider.Instance.GetEncoding("shift_jis");
        (Parser parser, long winds) = (Parsers.Of(@"s ::= (t | /./)*  t ~ /(?<=\\)n/ @priority(1)"), 0);
        byte[] input = japanese.GetBytes("表n\\n".Times(400));
        Node tree = EveryWay.Parse(parser, input, new Random(1), new ParseOptions { Encoding = japanese }, ref winds).Forest.Tree;
        Assert.Equal(Enumerable.Range(0, 400).Select(index => 4L + (5 * index)), tree.GetChildren("t").Select(token => token.Start));
    }

    [Theory]
    [InlineData("a = [==========[ ]=] ]==========] --[=========[\n]=========]", true)]
    [InlineData("a = [=========[ ]========]", false)]
    [InlineData("a = 3x()", false)]
    [InlineData("a = 0x1g()", false)]
    [InlineData("a = 1..2", false)]
    [InlineData("a = 1 .. 2. x()", true)]
    public void Lua_is_exact(string code, bool isValid) => Assert.Equal(isValid, Parsers.Shipped("lua").Show(code).StartsWith('('));
}
