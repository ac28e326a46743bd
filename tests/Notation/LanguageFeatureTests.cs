namespace Strands.Tests;

/// <summary>What real languages need of the notation.</summary>
public class LanguageFeatureTests
{
    [Fact]
    public void A_lazy_alternative_does_not_cut_another_short() => Assert.Equal(
        """(s (name "a") (name "b") (name "c"))""",
        Parsers.Of("%skip /\\s+/ comment  s ::= name*  comment ~ '{' /.*?/s '}' | '//' [^\\n]*  name ~ [a-z]+")
            .Sexp("a { x } b // not } code\nc"));

    [Theory]
    [InlineData("SELECT a", true)]
    [InlineData("sElect a", true)]
    [InlineData("selecta", false)]
    [InlineData("select select", false)]
    public void A_keyword_that_ignores_case_has_spellings_that_its_owner_lacks(string input, bool isAccepted) => Assert.Equal(
        isAccepted, Parsers.Of("%skip ' '  %keywords name  s ::= 'select'i name  name ~ [a-z]+").Parse(input).Success);

    [Theory]
    [InlineData("{3}", "3")]
    [InlineData("{2,}", "2345")]
    [InlineData("{0,2}", "012")]
    [InlineData("{ 2, 4 }", "234")]
    [InlineData("{2}{2}", "4")]
    public void A_count_works_in_rules_and_in_tokens(string counts, string accepted)
    {
        foreach (string grammar in new[] { $"s ::= x{counts} '.'  x ::= 'a' 'b'", $"s ::= t  t ~ 'ab'{counts} '.'" })
        {
            Parser parser = Parsers.Of(grammar);
            Assert.Equal(accepted, string.Concat(Enumerable.Range(0, 6).Where(count => parser.Parse($"{"ab".Times(count)}.").Success)));
        }
    }

    [Theory]
    [InlineData("s ::= n | 'if' n 'then' s !'else' | 'if' n 'then' s 'else' s")]
    [InlineData("s ::= n || 'if' n 'then' s 'else' s || 'if' n 'then' s !'else'")]
    [InlineData("s ::= n | 'if' n 'then' s ('else' s | !'else')")]
    public void A_test_of_the_next_token_ends_the_dangling_else(string rule)
    {
        Parser parser = Parsers.Of($"%skip ' '  %keywords n  {rule}  n ~ [a-z]+");
        Assert.Equal(
            """(s "if" (n "a") "then" (s "if" (n "b") "then" (s (n "x")) "else" (s (n "y"))))""", parser.Show(
                "if a then if b then x else y"));
        Assert.Equal(1, parser.Parse("if a then ".Times(300) + "x" + " else y".Times(200)).Forest.CountTrees());
    }

    [Fact]
    public void What_a_test_rules_out_is_not_expected() =>
        Assert.Equal(["'c'"], Parsers.Of("s ::= x ('a' | 'b' | 'c')?  x ::= 'x' !('a' | 'b' | EOF)").ErrorIn("xa").Expected);

    [Theory]
    [InlineData("s ::= line+ EOF  line ::= 'a' end  end ::= ';' | EOF -> last", """(s (line "a" (end ";")) (line "a" (end:last)))""")]
    [InlineData("s ::= 'a' EOF 'a'  EOF ~ ';'", """(s "a" (EOF ";") "a")""")]
    public void EOF_is_the_end_unless_the_grammar_defines_it(string grammar, string tree) =>
        Assert.Equal(tree, Parsers.Of(grammar).Show("a;a"));

    [Theory]
    [InlineData("s ::= !s 'a'", "1:8: error: '!' takes a token")]
    [InlineData("s ::= t  t ~ x='a'", "1:14: error: ")]
    [InlineData("%noskip t  s ::= t  t ~ 'a'", "1:9: error: 't' is a token")]
    [InlineData("%brackets '(' ')'  s ::= '(' ')'", "1:11: error: %brackets says where")]
    [InlineData("%indent a b\ns ::= 'a'", "1:11: error: expected three names")]
    [InlineData("s ::= @nested('(', '((')", "1:7: error: one delimiter")]
    [InlineData("s ::= @nested('(')", "1:18: error: @nested takes two literals")]
    [InlineData(@"s ::= /a|\b/", "1:7: error: token /a|\\b/ can match the empty string")]
    public void A_mistake_in_these_forms_is_named(string grammar, string error) =>
        Assert.StartsWith(error, $"{Assert.Throws<GrammarException>(() => Grammar.FromEbnf(grammar)).Diagnostics[0]}");

    [Fact]
    public void A_count_has_a_limit() =>
        Assert.Equal(LimitKind.RepeatCount, Assert.Throws<LimitException>(() => Grammar.FromEbnf("s ::= 'a'{99999999999}")).Limit);

    [Theory]
    [InlineData(@"\p{XID_Start}", "aα℘𐐀", "_1·゛")]
    [InlineData(@"\p{xid continue}", "a_1·", "-゛")]
    [InlineData(@"\p{Script=Greek}", "αΩἀ", "aϢ")]
    [InlineData(@"\P{sc=Grek}", "aϢ", "αΩἀ")]
    [InlineData(@"\p{Han}", "々一𠀀", "あー")]
    [InlineData(@"\p{Katakana}", "カ", "あー")]
    [InlineData(@"\p{Script_Extensions=Katakana}", "カー", "あ")]
    [InlineData(@"\p{scx=Ogham}", "ᚁ", "a")]
    [InlineData(@"\p{Emoji}", "😀#©", "a→")]
    [InlineData(@"[\p{Letter}-[\p{ASCII}]]", "éж", "a1")]
    [InlineData(@"\p{gc=Cased_Letter}", "aAǅ", "一")]
    [InlineData(@"(?i)\p{Uppercase_Letter}", "aA", "1")]
    [InlineData(@"(?i)\P{Lowercase}", "1", "aA")]
    [InlineData(@"\p{Sc}", "€", "a")]
    [InlineData(@"\p{Yi}", "ꀀ", "a")]
    public void Unicode_properties_and_scripts_are_sets(string set, string members, string others)
    {
        Parser parser = Parsers.Of($"s ::= /{set}/");
        Assert.Equal(members, string.Concat((members + others).EnumerateRunes().Where(rune => parser.Parse($"{rune}").Success)));
    }

    /// <summary>The totals are those that Unicode 15.0 prints in its own files.</summary>
    [Theory]
    [InlineData("XID_Start", 136_322)]
    [InlineData("Han", 98_408)]
    [InlineData("Greek", 518)]
    [InlineData("Emoji", 1424)]
    [InlineData("White_Space", 25)]
    public void A_property_has_its_published_size(string name, int size) =>
        Assert.Equal(size, UnicodeProperties.Named(name).Ranges.Sum(range => range.Last - range.First + 1));

    [Fact]
    public void A_number_that_names_no_group_is_octal()
    {
        Assert.True(Parsers.Of(@"s ::= /(\101)\608/").Parse("A08").Success);
        Assert.Contains("back-reference", Assert.Throws<GrammarException>(() => Parsers.Of($@"s ::= /\10{"(a)".Times(10)}/")).Message);
    }

    [Fact]
    public void A_listing_shows_control_characters_as_escapes()
    {
        var listing = new StringWriter();
        new GrammarListing(Parsers.Of("s ::= /\ex/ [\e]").Engine.Tables, listing).WriteRewritten();
        Assert.Contains(@"s ::= /\u001Bx/ [\u001B]", $"{listing}");
    }

    [Fact]
    public void A_literal_is_found_by_its_quoted_form_and_by_a_text_that_names_nothing_else()
    {
        Parser parser = Parsers.Of("%skip ' '  s ::= 'n' n ('+' n)* 'else'i?  n ~ [0-9]");
        Node tree = parser.Parse("n 1 + 2 + 3 ELSE").Forest.Tree;
        Assert.Equal(["1", "n", "ELSE", "ELSE"], [tree["n"].Text, tree["'n'"].Text, tree["else"].Text, tree["'else'i"].Text]);
        Assert.Equal([4, 8], tree.GetChildren("+").Select(plus => plus.Start));
        Assert.Equal(2, tree.Evaluate(new Evaluator<int>(parser.Grammar).On("'+'", _ => 1).Reduce("s", 0, (a, b) => a + b)));
        Assert.Equal(2, parser.ParseEach(new StringReader(tree.Text), "+").Count());
    }

    [Fact]
    public void A_token_that_is_only_skipped_names_no_node()
    {
        Parser parser = Parsers.Of("%skip comment  s ::= 'a'*  comment ~ /#[^#]*#/");
        Assert.Contains("no rule uses it", Assert.Throws<ArgumentException>(() => parser.ParseEach(TextReader.Null, "comment")).Message);
        Assert.Throws<ArgumentException>(() => new Evaluator<int>(parser.Grammar).On("comment", _ => 1));
    }

    [Fact]
    public void Expected_characters_are_listed_once() => Assert.Equal(
        ["ALPHA", "DIGIT", "'-'"],
        new Parser(Grammar.FromAbnf("l = a [r]\na = ALPHA / DIGIT\nr = *(ALPHA / DIGIT / \"-\") a\n")).ErrorIn("a-.").Expected);

    [Fact]
    public void An_end_within_a_token_also_expects_what_follows_its_shorter_reading() => Assert.Equal(
        ["float", "name"],
        Parsers.Of("e ::= int | float | e '.' name  int ~ [0-9]+  float ~ int '.' int  name ~ [a-z]+").ErrorIn("42.").Expected);

    [Theory]
    [InlineData("", "n 'let' 'print' 'proc'")]
    [InlineData(" ", "n 'let' 'print' 'proc'")]
    [InlineData(" pr", "'print' 'proc'")]
    [InlineData("pri", "'print'")]
    [InlineData("12", "n")]
    public void What_is_expected_narrows_to_the_token_that_has_been_begun(string fed, string expected)
    {
        using ChunkedParse parse = Parsers.Of("%skip / +/  s ::= 'let' | 'print' | 'proc' | n  n ~ [0-9]+").Begin();
        parse.Feed(fed);
        Assert.Equal(expected, string.Join(' ', parse.Expected));
    }
}
