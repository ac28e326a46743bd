namespace Strands.Tests;

public class TreeTests
{
    private static readonly Parser Lets = Parsers.Of("""
        %skip /\s+/
        program ::= statement*
        statement ::= 'let' name note '=' _value ';' -> let
        note ::= '!'?
        _value ::= number ++ ','
        name ~ /\p{L}+/
        number ~ [0-9]+
        """);

    [Fact]
    public void The_formats_show_the_users_rules_with_empty_ones_restored()
    {
        Node tree = Lets.Parse(" let é = 1; ").Forest.Tree;
        Assert.Equal("""(program (statement:let "let" (name "é") (note) "=" (number "1") ";"))""", $"{tree}");
        Assert.Equal(
            "program\n  statement:let\n    \"let\"\n    name \"é\"\n    note\n    \"=\"\n    number \"1\"\n    \";\"",
            tree.ToString(TreeFormat.Indented));
        Assert.Equal(
            """{"symbol":"statement","label":"let","start":1,"end":11,"children":[{"start":1,"end":4,"text":"let"},"""
            + """{"symbol":"name","start":5,"end":6,"text":"é"},{"symbol":"note","start":6,"end":6,"children":[]},"""
            + """{"start":7,"end":8,"text":"="},"""
            + """{"symbol":"number","start":9,"end":10,"text":"1"},{"start":10,"end":11,"text":";"}]}""",
            tree["let"].ToString(TreeFormat.Json));
    }

    [Fact]
    public void Children_are_found_by_name_and_know_their_place()
    {
        Node statement = Lets.Parse("let é = 0;\r\nlet b = 1,\r2;".Utf8()).Forest.Tree.Children[1];
        Assert.Equal(
            [("1", 21, "2:9"), ("2", 24, "3:1")],
            statement.GetChildren("number").Select(node => (node.Text, node.Start, $"{node.Location}")));
        Assert.False(statement.TryGetChild("program", out _));
        Assert.Throws<KeyNotFoundException>(() => statement["program"]);
    }

    [Fact]
    public void An_inline_start_rule_keeps_its_node() =>
        Assert.Equal("""(_s "(" "a" ")")""", Parsers.Of("_s ::= '(' _s ')' | 'a'").Sexp("(a)"));

    [Fact]
    public void In_abnf_neighbouring_characters_make_one_leaf() => Assert.Equal(
        """(pair (key "ab1") "=>" (key "c"))""",
        new Parser(Grammar.FromAbnf("pair = key \"=>\" key\nkey = ALPHA *3(ALPHA / DIGIT)\n")).Sexp("ab1=>c"));

    [Theory]
    [InlineData("2*4\"a\"", 2, 4)]
    [InlineData("12x", 12, 12)]
    [InlineData("3*x", 3, 14)]
    [InlineData("*11x", 0, 11)]
    [InlineData("3*5y", 0, 5)]
    [InlineData("3*y", 0, 14)]
    public void A_counted_repetition_has_one_tree_for_each_count_that_it_allows(string repeat, int least, int most)
    {
        var parser = new Parser(Grammar.FromAbnf($"s = {repeat} \".\"\nx = \"a\"\ny = [\"a\"]\n"));
        Assert.All(Enumerable.Range(0, 15), count =>
            Assert.Equal(
                count >= least && count <= most ? 1 : 0,
                parser.Parse($"{"a".Times(count)}.") is { Success: true } result ? result.Forest.CountTrees() : 0));
    }

    [Fact]
    public void Parsing_and_walking_allocate_nothing_for_each_node()
    {
        static int Count(Node node)
        {
            int count = 1;
            foreach (Node child in node.Children)
                count += Count(child);
            return count;
        }
        byte[] input = $"[{"""{"a":[1,2]},""".Times(20_000)}0]".Utf8();
        Parsers.Json.Parse(input).Dispose();
        long start = GC.GetAllocatedBytesForCurrentThread();
        using ParseResult result = Parsers.Json.Parse(input);
        Assert.True(GC.GetAllocatedBytesForCurrentThread() - start < result.Statistics.ForestBytes + 500_000);

        Node tree = result.Forest.Tree;
        start = GC.GetAllocatedBytesForCurrentThread();
        int count = Count(tree);
        Assert.Equal((0, 340_006), (GC.GetAllocatedBytesForCurrentThread() - start, count));
    }

    [Fact]
    public void A_handle_throws_once_its_result_is_disposed()
    {
        ParseResult result = Parsers.Json.Parse($"[{"1,".Times(9000)}1]");
        (Forest forest, Node node, Glade glade) = (result.Forest, result.Forest.Tree.Children[0], result.Forest.Peak);
        NodeList children = node.Children;
        result.Dispose();
        Assert.True(Parsers.Json.Parse($"[{"2,".Times(9000)}2]").Forest.Tree.End > 0);
        Action[] uses =
        [
            () => _ = node.Symbol, () => _ = node.Text, () => _ = node.Start, () => _ = children[5].Text, () => _ = glade.Symches,
            () => _ = glade.Symbol, () => _ = forest.Tree, () => forest.CountTrees(), () => _ = glade.Trees.First(),
        ];
        Assert.All(uses, use => Assert.Throws<ObjectDisposedException>(use));
        Assert.Throws<InvalidOperationException>(() => default(Node).Symbol);
    }

    [Fact]
    public void The_most_specific_action_runs_and_values_pass_through_rules_with_none()
    {
        Parser parser = Parsers.Of("s ::= (a | b)+  a ::= 'x' -> one | 'y' -> two | 'z'  b ::= 'p' -> one | 'q'");
        Evaluator<string> evaluator = new Evaluator<string>(parser.Grammar)
            .On("a", _ => "rule").On("one", _ => "label").On("a:one", _ => "both").On("s", (_, values) => string.Join(' ', values));
        Assert.Equal("both rule rule label", parser.Parse("xyzpq").Forest.Tree.Evaluate(evaluator));
        Evaluator<int> partial = new Evaluator<int>(parser.Grammar).On("a", _ => 1);
        Assert.Throws<InvalidOperationException>(() => parser.Parse("xy").Forest.Tree.Evaluate(partial));
    }

    [Fact]
    public void An_operator_whose_action_was_forgotten_is_an_error_and_not_a_wrong_value()
    {
        Parser parser = Parsers.Shipped("calculator");
        Evaluator<int> adder = new Evaluator<int>(parser.Grammar).On("number", node => node.Text[0] - '0').On("add", (_, x) => x[0] + x[1]);
        Node tree = parser.Parse("6/2+1").Forest.Tree;
        Assert.Contains("expr:divide", Assert.Throws<InvalidOperationException>(() => tree.Evaluate(adder)).Message);
        Assert.Equal("6/2", tree["expr:divide"].Text);
    }

    [Theory]
    [InlineData("statment", "did you mean 'statement'?")]
    [InlineData("_value", "inline")]
    [InlineData("note:let", "nothing named")]
    public void An_action_for_a_name_that_no_node_has_is_an_error_at_set_up(string name, string message) =>
        Assert.Contains(message, Assert.Throws<ArgumentException>(() => new Evaluator<int>(Lets.Grammar).On(name, _ => 0)).Message);
}
