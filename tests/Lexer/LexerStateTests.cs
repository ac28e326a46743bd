using CsCheck;

namespace Strands.Tests;

/// <summary>Indentation, <c>%noskip</c> and trivia.</summary>
public class LexerStateTests
{
    private const string Outline = """
        %skip ' ' note
        %indent nl in out
        %brackets '(' ')'
        file ::= item*
        item ::= head=_word+ nl (in body=item+ out)?
        _word ::= name | '(' _word* ')' | text
        text ::= '"' (chars | '{' name '}')* '"'
        %noskip text
        name ~ [a-z]+
        chars ~ /[^"{]+/
        note ~ /#[^\r\n]*/
        """;

    private const string Template = """
        %skip /#[^\n]*/ /\s+/
        %noskip s
        s ::= '"' (text | hole)* '"'
        hole ::= '${' name '}'
        text ~ /[^"$]+/
        name ~ [a-z]+
        """;

    /// <summary>The outline is made first, and then its text, so the expected shape owes nothing to the lexer.</summary>
    [Fact]
    public void Random_outlines_give_their_shape_and_their_text_back_in_every_way()
    {
        (Parser parser, long winds) = (Parsers.Of(Outline), 0);
        string[] words = ["a", "bc", "(a\n b)", "(( )\n\n#)\n)", "\"# \n  (\"", "\" {a}\""];
        string[] ends = ["\n", "\n", "\r\n", " # x\n", "\n\n", "\n   \n", "\n #y\n"];
        Property.Holds(Gen.Int, Effort.Of(150), seed =>
        {
            var random = new Random(seed);
            (string Shape, string Text) Items(string margin, int depth) =>
                Enumerable.Range(0, 1 + random.Next(depth == 0 ? 12 : 3)).Select(_ =>
            {
                string line = margin + string.Join(' ', random.GetItems(words, 1 + random.Next(3))) + ends[random.Next(ends.Length)];
                (string shape, string text) = random.Next(5) > depth ? Items(margin + " ".Times(1 + random.Next(3)), depth + 1) : ("", "");
                return ($"[{shape}]", line + text);
            }).Aggregate((left, right) => (left.Item1 + right.Item1, left.Item2 + right.Item2));
            static string ShapeOf(Node node) => string.Concat(node.GetChildren("item").Select(item => $"[{ShapeOf(item)}]"));

            (string shape, string text) = Items("", 0);
            text = random.Next(2) == 0 ? text : text.TrimEnd('\r', '\n');
            var options = new ParseOptions { KeepTrivia = random.Next(2) == 0 };
            Node tree =
                EveryWay.Parse(parser, text.Utf8(), random, options, ref winds, records: random.Next(2) == 0 ? "item" : "out").Forest.Tree;
            Assert.Equal(shape, ShapeOf(tree));
            if (options.KeepTrivia)
                Assert.Equal(text, TextOf(tree));
            EveryWay.Parse(
                parser, text.Insert(random.Next(text.Length), random.GetString(" \n\t()\"", 1)).Utf8(), random, options, ref winds);
        });
        Assert.InRange(winds, Effort.Of(1000), long.MaxValue);
    }

    /// <summary>Tokens with no text in any place of any rule, ambiguous ones too.</summary>
    [Fact]
    public void Random_grammars_over_indentation_have_one_result_in_every_way()
    {
        (long winds, int accepted) = (0, 0);
        Property.Holds(Gen.Select(RandomGrammar.OverIndentation, Gen.Int), 200, sample =>
        {
            var random = new Random(sample.Item2);
            string rules = $"top ::= (r0 | any)*  any ::= 'a' | nl | in | out\n{sample.Item1}";
            Parser parser = Parsers.Of(rules);
            var levels = new List<int> { 0 };
            string text = string.Concat(Enumerable.Range(0, 1 + random.Next(5)).Select(line =>
            {
                levels = line > 0 && random.Next(2) == 0 ? [.. levels, levels[^1] + 1] : levels[..(1 + random.Next(levels.Count))];
                return $"{" ".Times(levels[^1])}{"a".Times(1 + random.Next(2))}\n";
            }));
            ParseResult result = EveryWay.Parse(parser, text.Utf8(), random, new(), ref winds, records: "r0");
            accepted += result.Forest.IsAmbiguous ? 1 : 0;
        });
        Assert.True(accepted > 50 && winds > 500, $"{accepted} ambiguous, {winds} winds");
    }

    [Fact]
    public void A_dedent_stands_at_the_end_of_its_block_and_an_indent_at_the_start()
    {
        Node item = Parsers.Of(Outline).Parse("a\n\n  b\n# note\nc").Forest.Tree["item"];
        Assert.Equal([(5, 5), (7, 7), (0, 7)], new[] { item["in"], item["out"], item }.Select(node => (node.Start, node.End)));
    }

    [Theory]
    [InlineData("\"#fff\"", """(s "\"" (text "#fff") "\"")""")]
    [InlineData(" \" ${ a #c\n}# one\" # two", """(s "\"" (text " ") (hole "${" (name "a") "}") (text "# one") "\"")""")]
    [InlineData("\"a\"\n\"", "2:1: unexpected '\"'")]
    public void Nothing_is_skipped_within_a_noskip_rule(string input, string outcome) =>
        Assert.Equal(outcome, Parsers.Of(Template).Show(input));

    [Theory]
    [InlineData("f(x)", """(s (call "f" "(" "x" ")"))""")]
    [InlineData("f (x)", """(s "f" "(" "x" ")")""")]
    [InlineData("f( x)", "1:3: unexpected ' '")]
    public void Skipped_text_rules_out_only_the_readings_that_forbid_it(string input, string outcome)
    {
        Parser parser = Parsers.Of("%skip ' '  %noskip call  s ::= call | 'f' '(' 'x' ')' @rank(-1)  call ::= 'f' '(' 'x' ')'");
        Parser strict = Parsers.Of("%skip ' '  %noskip s  s ::= 'f' '(' 'x' ')'");
        Assert.Equal(outcome, outcome[0] == '(' ? parser.Sexp(input) : strict.Show(input));
        Assert.Equal(input == "f(x)", parser.Show(input) == "2 trees");
    }

    [Fact]
    public void Tokens_from_the_caller_touch()
    {
        Parser parser = Parsers.Of("%noskip s  s ::= 'a' 'b'");
        using TokenParse parse = parser.BeginTokens();
        Assert.True(parse.TryRead(parser.GetToken("a")));
        Assert.Equal(["'b'"], parse.Expected.Select(token => token.Name));
        Assert.True(parse.TryRead(parser.GetToken("b"), parser.GetToken("a")));
        Assert.Equal("""(s "a" "b")""", $"{parse.Finish().Forest.Tree}");
    }

    [Fact]
    public void Trivia_of_random_grammars_give_the_input_back_in_every_way()
    {
        (long winds, int accepted) = (0, 0);
        Property.Holds(Gen.Select(RandomGrammar.Lexed, Gen.Int), 150, sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            string[] gaps = [" ", "\r\n", " /* if */", "/**/ /* é */ ", " \n".Times(1500)];
            string text =
                string.Concat(grammar.Sentence(random, 8).Take(12).Prepend("").Select(token => token + gaps[random.Next(gaps.Length)]));
            if ((grammar with { Tokens = grammar.Tokens + (random.Next(4) == 0 ? " %noskip r0" : "") }).TryParser() is not { } parser)
                return;
            ParseResult result = EveryWay.Parse(parser, text.Utf8(), random, new() { KeepTrivia = true }, ref winds,
                grammar.Names[^1].TrimStart('_') == "r2" ? "r0" : grammar.Names[^1]);
            accepted += result.Success ? 1 : 0;
            Assert.Equal(text, result.Success ? TextOf(result.Forest.Tree) : text);
        });
        Assert.True(accepted > 40 && winds > 100, $"{accepted} accepted, {winds} winds");
    }

    [Fact]
    public void Trivia_have_names_and_must_be_asked_for()
    {
        Parser parser = Parsers.Of(Outline);
        Node second = parser.Parse("a # one\n# two\nb", new ParseOptions { KeepTrivia = true }).Forest.Tree.Children[1];
        Assert.Equal(
            [("note", "# two", 2), (null, "\n", 2)], second.LeadingTrivia.Select(each => (each.Symbol, each.Text, each.Location.Line)));
        Assert.Contains("KeepTrivia", Assert.Throws<InvalidOperationException>(() => parser.Parse("a").Forest.Tree.LeadingTrivia).Message);
    }

    [Fact]
    public void The_builder_says_the_same()
    {
        var builder = new GrammarBuilder();
        (Term nl, Term indent, Term dedent) = builder.Indent("nl", "in", "out");
        builder.Rule("file", Term.Named("item").ZeroOrMore() & Term.EndOfInput);
        builder.Rule("item", Term.Named("call").Field("head") & nl & (indent & Term.Named("item") & dedent).Optional());
        builder.NoSkip(builder.Rule("call", builder.Token("name", Term.Regex(@"\w+\b")) & (Term.Not("(") | Term.Named("args"))));
        builder.Rule("args", Term.Literal("(") & ")");
        builder.Brackets("(", ")");
        builder.Skip(Term.Nested("{", "}"));
        var parser = new Parser(builder.Build());
        Assert.Equal(
            """(file (item (call (name "a") (args "(" ")")) (nl "\n") (in "") (item (call (name "b")) (nl "")) (out "")))""",
            parser.Show("a({{}}\n)\n b"));
        Assert.Equal("1:4: unexpected '('", parser.Show("a{}()"));
    }

    private static string TextOf(Node root) =>
        string.Concat(
            root.DescendantsAndSelf().Where(node => node.IsToken).Select(token => string.Concat(token.LeadingTrivia) + token.Text))
        + string.Concat(root.TrailingTrivia);
}
