namespace Strands.Tests;

/// <summary>Results that would be wrong with no sign of it, and messages that would mislead.</summary>
public class SilentResultTests
{
    [Theory]
    [InlineData("'--' .*? ('\\n' | EOF)")]
    [InlineData("'--' .*? (EOF | '\\n')")]
    [InlineData("('--' .*? '\\n' | '--' .*? EOF)")]
    public void A_lazy_loop_stops_at_its_first_exit_though_a_later_one_is_EOF(string note) => Assert.Equal(
        """(s (Word "one") (Word "two"))""",
        AntlrTests.Of($"s : Word* EOF ; Note : {note} -> skip ; Word : [a-z]+ ; Space : [ \\n]+ -> skip ;").Show("one -- a\ntwo -- b"));

    [Fact]
    public void A_byte_order_mark_is_a_token_where_the_grammar_has_one() => Assert.Equal(
        ["Mark", "Word"],
        AntlrTests.Of("s : Mark? Word ; Mark : '\\uFEFF' ; Word : [a-z]+ ;").Parse("\uFEFFa".Utf8()).Forest.Tree.Children
            .Select(token => token.Symbol));

    [Fact]
    public void The_first_tree_of_left_recursion_in_a_loop_does_not_depend_on_chunks()
    {
        Parser parser = AntlrTests.Of("top : r* EOF ; r : 'i' | ((r '*')* 'n')+? 'i'? ;");
        (long winds, var random) = (0, new Random(1));
        for (int round = 0; round < 100; round++)
        {
            string input = round < 20 ? "ni*ni*nnn*n" : string.Concat(random.GetItems(["n", "ni", "n*n", "i*n"], 5));
            EveryWay.Parse(parser, input.Utf8(), random, new(), ref winds, records: "r");
        }
        Assert.InRange(winds, 1, long.MaxValue);
    }

    [Fact]
    public void An_action_runs_once_though_its_token_is_offered_twice()
    {
        Parser parser = AntlrTests.Of("tokens { GAP } line : 'a' GAP Open EOF ; Open : '(' {count();} ;");
        int count = 0;
        ParseHooks hooks = new ParseHooks(parser.Grammar).Action("count();", _ => count++).OnRefused(refusal => refusal.TrySupply("GAP"));
        Assert.Equal((true, 1), (parser.Parse("a(", new() { Hooks = hooks }).Success, count));
    }

    [Fact]
    public void An_error_names_the_other_rule_that_could_be_the_start() => Assert.Contains(
        "--start program", $"{AntlrTests.Of("settings : 'set'* EOF ; program : 'unit'* EOF ;").ErrorIn("unit")}");

    [Fact]
    public void Advice_on_CR_needs_a_grammar_that_wants_one() =>
        Assert.DoesNotContain("help", $"{Parsers.Of("s ::= 'a=' value '\\n'\nvalue ~ /[^\\n]+/").ErrorIn("a=\n")}");

    [Fact]
    public void A_start_rule_whose_tests_cannot_hold_is_refused() =>
        Assert.Contains("matches no input", Assert.Throws<GrammarException>(() => Parsers.Of("s ::= 'a' EOF 'b'")).Message);

    [Fact]
    public void An_empty_record_has_the_place_that_it_has_in_the_tree()
    {
        Parser parser = Parsers.Of("%skip ' '\n%keepempty top\ntop ::= r\nr ::= 'a'*");
        var options = new ParseOptions { Recovery = new() { OnError = _ => { } } };
        Assert.Equal(2, Assert.Single(parser.ParseEach(new StringReader("  ?"), "r", options)).Start);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(300)]
    public void A_stream_has_the_whole_diagnostic(int records)
    {
        (Parser parser, string input) = (Parsers.Of("top ::= r*\nr ::= a | r? r 'x'\na ~ 'a'"), $"{"a".Times(records)}.");
        ParseException failure = Assert.Throws<ParseException>(() => parser.ParseEach(new StringReader(input), "a").Count());
        Assert.Equal(($"{parser.ErrorIn(input)}", "r"), ($"{failure.Error}", failure.Error.OpenRule));
    }

    [Theory]
    [InlineData(0xD83D)]
    [InlineData(0xDE00)]
    public void Half_a_surrogate_pair_in_an_error_is_written_as_a_question_mark(int half) =>
        Assert.Equal("[1]?", Parsers.Json.Parse($"[1]{(char)half}", new() { Recovery = new() }).ToXDocument().Root.Value);

    [Theory]
    [InlineData("lua", "# a note\nx=1", true)]
    [InlineData("lua", "-- c\n#!/bin/lua\ny=2", false)]
    [InlineData("lua", "local a<const>=1", false)]
    [InlineData("lua", "local a<const> =1", true)]
    [InlineData("python", "if q:\n\\\n    b(2)\n", true)]
    public void Our_grammars_give_the_verdict_of_their_languages(string grammar, string text, bool isValid) =>
        Assert.Equal(isValid, Parsers.Shipped(grammar).Parse(text).Success);

    [Theory]
    [InlineData("a\r\nb", "-#d, -#a")]
    [InlineData("a\r\nb", "-#a")]
    public void Invisible_XML_may_name_a_CR_or_not(string input, string between) => Assert.Equal(
        "ab", new Parser(Grammar.FromIxml($"ixml version \"1.0\". s: \"a\", {between}, \"b\".")).Parse(input).ToXDocument().Root.Value);

    [Fact]
    public void Invisible_XML_takes_the_names_of_the_fifth_edition()
    {
        using var xml = new MemoryStream();
        new Parser(Grammar.FromIxml("oraș: \"a\".")).Parse("a").WriteXml(xml);
        Assert.Contains("<oraș>a</oraș>", System.Text.Encoding.UTF8.GetString(xml.ToArray()));
    }

    [Fact]
    public void A_disposed_parse_of_tokens_refuses_even_no_tokens()
    {
        TokenParse parse = Parsers.Json.BeginTokens();
        parse.Dispose();
        Assert.Throws<ObjectDisposedException>(() => parse.TryRead([]));
    }

    [Fact]
    public void A_document_outlives_the_cancellation_of_its_edit()
    {
        using var source = new CancellationTokenSource();
        Document document = AntlrTests.Of("s : b* EOF ; b : 'a'+ ;").Open("a".Times(59)).Edit(0, 0, "a", source.Token);
        source.Cancel();
        Assert.Equal(1L << 59, document.Forest.CountTrees());
    }

    [Fact]
    public void A_prefix_of_a_loop_within_a_loop_takes_linear_work()
    {
        Parser parser = AntlrTests.Of("s : batch* ; batch : statement+ ; statement : 'a' 'a'? ';'? ;");
        long ItemsFor(int count) => parser.ParsePrefix("aa;".Times(count)).Statistics.Items;
        Assert.InRange(ItemsFor(4000), 0, 6 * ItemsFor(1000));
    }
}
