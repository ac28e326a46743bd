using CsCheck;

namespace Strands.Tests;

public class DocumentTests
{
    private static readonly Parser Lua = Parsers.Shipped("lua");

    [Theory]
    [MemberData(nameof(RecoveryTests.Programs), MemberType = typeof(RecoveryTests))]
    public void Any_edits_give_the_result_of_a_fresh_parse(string grammar, string records, string program)
    {
        Parser parser = RecoveryTests.ParserOf(grammar);
        string text = grammar switch
        {
            "json" => $"[{string.Join(",\n", Enumerable.Repeat(program, 40))}]",
            "list" => string.Join(',', Enumerable.Repeat(program, 200)),
            _ => program.Times(2400 / program.Length),
        };
        Assert.Contains(parser.Open(text).Tree.DescendantsAndSelf(), node => node.Symbol == records);
        long winds = 0;
        Property.Holds(Gen.Int, Effort.Of(5), seed => winds += EditAtRandom(parser, text, new Random(seed), edits: 12));
        Assert.InRange(winds, Effort.Of(100), long.MaxValue);
    }

    [Theory]
    [MemberData(nameof(GoingBackTests.Programs), MemberType = typeof(GoingBackTests))]
    public void So_they_do_among_many_errors(string grammar, string records, string before, string item, string after)
    {
        Parser parser = RecoveryTests.ParserOf(grammar);
        Assert.Contains(parser.Open(before + item + after).Tree.DescendantsAndSelf(), node => node.Symbol == records);
        Property.Holds(Gen.Int, Effort.Of(8), seed =>
        {
            var random = new Random(seed);
            IEnumerable<string> items =
                Enumerable.Range(0, 80).Select(_ => random.Next(12) == 0 ? GoingBackTests.Damage(item, random) : item);
            EditAtRandom(parser, before + string.Concat(items) + after, random, edits: 6);
        });
    }

    [Theory]
    [InlineData("json", "[\n", "  {\"a\": [1, 2]},\n", "  {\"a\": [1 2]},\n", "3]")]
    [InlineData("lua", "", "function f()\n  g(1, 'a')\nend\n", "function f()\n  g(1, 'a)\nend\n", "")]
    [InlineData("python", "", "def f(a):\n    print(1, a)\n", "def f(a):\n    print \"n\", a\n", "")]
    public void Errors_elsewhere_add_little_to_the_work_of_an_edit(string grammar, string before, string item, string bad, string after)
    {
        long ItemsWith(string other)
        {
            string half = (other + item.Times(40)).Times(100);
            Document document = Parsers.Shipped(grammar).Open(before + half + item.Times(2000) + half + after);
            long at = before.Length + half.Length + (1000 * item.Length) + item.IndexOf('1');
            Assert.Equal(other == item ? 0 : 200, document.Edit(at, 0, "2").Errors.Count);
            return document.Edit(at, 0, "2").Statistics.Items;
        }
        Assert.InRange(ItemsWith(bad), 0, 2 * ItemsWith(item));
    }

    [Fact]
    public void An_edit_takes_no_more_work_than_a_fresh_parse_with_a_loop_within_a_loop()
    {
        Parser parser = AntlrTests.Of("file : batch* EOF ; batch : one+ 'go'? ; one : 'a' 'b'* ';' ; Space : [ \\n] -> skip ;");
        string text = "a b b;\n".Times(3000);
        Assert.InRange(parser.Open(text).Edit(702, 1, "b").Statistics.Items, 0, 1.1 * parser.Parse(text).Statistics.Items);
    }

    [Theory]
    [InlineData("json", "[", "{\"a\": [1, 2]},", "3]")]
    [InlineData("lua", "", "a = 1\nfunction f() return 'b' end\n", "")]
    [InlineData("python", "x = [", "1, ", "]\n")]
    public void The_tree_and_the_changes_after_an_edit_take_little_memory(string grammar, string before, string item, string after)
    {
        string text = before + item.Times(300_000 / item.Length) + after;
        int at = text.IndexOf('1', text.Length / 3);
        Document first = Parsers.Shipped(grammar).Open(text), second = first.Edit(at, 1, "22");
        Assert.Equal([new(at, at + 2)], second.ChangesSince(first));
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        Document third = second.Edit(at, 2, "333");
        Assert.Equal([new(at, at + 3)], third.ChangesSince(second));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, 1 << 20);
        Assert.Equal($"{Parsers.Shipped(grammar).Parse(third.GetText(0, third.Length)).Forest.Tree}", $"{third.Tree}");
    }

    [Fact]
    public void It_gives_the_tokens_and_comments_of_a_range() => Assert.Equal(
        "short_comment 6..10 name 11..12 token 13..14 ERROR 15..16 number 17..19",
        string.Join(' ', Lua.Open("a = 1 -- c\nb = ? 22 --[[d]]").TokensIn(8, 10)));

    [Fact]
    public void It_converts_between_offsets_and_lines()
    {
        Document document = Lua.Open("a = '😀b'\r\n\nc = 1\r".Times(3000));
        Assert.Equal([0, 7, 9, 11, 12, 13],
            new[] { (1, 1), (1, 7), (1, 99), (2, 5), (3, 1), (3, 2) }.Select(at => document.OffsetOf(at.Item1, at.Item2)));
        foreach (long offset in new[] { 0, 7, 11, (18 * 2500) + 8, document.Length })
            Assert.Equal(offset, document.OffsetOf(document.LocationOf(offset).Line, document.LocationOf(offset).Column));
        Assert.Throws<ArgumentOutOfRangeException>(() => document.OffsetOf(9002, 1));
        Diagnostic error = Assert.Single(document.Edit(18, 0, "x = = 1 ").Edit(0, 0, "\n\n").Errors);
        Assert.Equal(("6:5", "6:6"), ($"{error.Location}", $"{error.End}"));
    }

    [Theory]
    [InlineData("x = 1 -- wh|", true)]
    [InlineData("x = 1 -- a| b\ny = 2", true)]
    [InlineData("x = --[[ a\n|]] 1", true)]
    [InlineData("x = --[[ a ]]| 1", false)]
    [InlineData("x = 1 |-- a", false)]
    [InlineData("x = 1 -- a\n|", false)]
    public void Nothing_is_expected_within_a_comment(string text, bool isWithin)
    {
        Continuation next = Lua.Open(text.Replace("|", "")).ContinuationAt(text.IndexOf('|'));
        Assert.Equal((isWithin, isWithin), (next.IsInComment, next.Expected.Count == 0));
    }

    [Fact]
    public void So_they_do_for_random_grammars()
    {
        long winds = 0;
        Property.Holds(Gen.Int, Effort.Of(25), seed =>
        {
            var random = new Random(seed);
            var grammar = new TopDownGrammar(random);
            if (AntlrOrderTests.TryLoad($"{grammar}".Replace("s : r0 EOF", "s : (r0 ';')* EOF").Replace(".", "~';'")) is not { } parser)
                return;
            string text = string.Concat(Enumerable.Range(0, 150).Select(_ => grammar.Sentence())
                .Where(each => parser.Parse($"{each};").Success).Select(each => $"{each}; "));
            winds += EditAtRandom(parser, text + "ab;", random, edits: 3);
        });
        Assert.InRange(winds, Effort.Of(100), long.MaxValue);
    }

    [Theory]
    [InlineData("calculator", "1", " + 1", "")]
    [InlineData("lua", "x = a", "\n  :method(1)", "")]
    [InlineData("python", "x = (a", "\n + value", ")\n")]
    public void A_node_has_all_its_parents_in_left_recursion_across_chunks(string grammar, string before, string step, string after)
    {
        string text = before + step.Times(600) + after;
        Document document = Parsers.Shipped(grammar).Open(text).Edit(0, 1, text[..1]);
        Node tree = Parsers.Shipped(grammar).Parse(text).Forest.Tree;
        for (int offset = 0; offset < text.Length; offset += 137)
            CheckNodeAt(document, tree, offset);
    }

    [Theory]
    [InlineData("json", "[", "{\"a\": [1, 2]},\n", "3]")]
    [InlineData("lua", "", "local function f(a)\n  return a + 1 -- c\nend\n", "")]
    [InlineData("python", "", "class A:\n    def f(a):\n        return [a,\n 1]\n", "")]
    public void The_work_of_an_edit_hardly_grows_with_the_text(string grammar, string before, string item, string after)
    {
        long ItemsFor(int count)
        {
            Document document = Parsers.Shipped(grammar).Open(before + item.Times(count) + after);
            long at = before.Length + (item.Length * (count / 3)) + item.IndexOf('1');
            return document.Edit(at, 0, "? ").Statistics.Items + document.Edit(at, 0, "2").Statistics.Items;
        }
        Assert.InRange(ItemsFor(32_000), 0, 2 * ItemsFor(2000));
    }

    [Fact]
    public void It_stays_balanced_and_lets_go_of_earlier_documents()
    {
        static (Document, WeakReference) Type()
        {
            Document document = Lua.Open("", new() { ChunkSize = 100 });
            var first = new WeakReference(document.Forest);
            for (int line = 0; line < 2000; line++)
                document = document.Edit(document.Length, 0, "f(1, 2, 3, 4, 5, 6)\n");
            return (document, first);
        }
        (Document last, WeakReference early) = Type();
        GC.Collect();
        Assert.False(early.IsAlive);
        Assert.InRange(last.Height, 8, 13);
    }

    [Theory]
    [InlineData("lua", "x = 1 wh|", 6, "'while' name", "block")]
    [InlineData("lua", "x = = 1\nfor i |= 1, 2 do end", 14, "',' '=' 'in'", "for")]
    [InlineData("json", "{\"a\" 1, \"b\": tr|}", 13, "'true'", "member")]
    [InlineData("json", "[1, \"a|", 4, "string", "array")]
    [InlineData("json", "{\"a\"| 1}", 4, "':'", "member")]
    [InlineData("python", "try:\n  pass\nfina|", 12, "'finally'", "try")]
    public void It_says_what_may_be_typed(string grammar, string text, int start, string expected, string rule)
    {
        Continuation next = Parsers.Shipped(grammar).Open(text.Replace("|", "")).ContinuationAt(text.IndexOf('|'));
        Assert.Equal((start, expected), (next.Start, string.Join(' ', next.Expected.Order(StringComparer.Ordinal))));
        Assert.Contains(next.RulesInProgress, open => $"{open.Symbol}{open.Label}".Contains(rule));
    }

    [Fact]
    public void It_says_which_ranges_changed()
    {
        Document before = Lua.Open("a = 1\nb = 2\nc = 3 --]]\nd = 4\n");
        Assert.Empty(before.Edit(0, 1, "a").ChangesSince(before));
        Assert.Equal([new(10, 12)], before.Edit(10, 1, "77").ChangesSince(before));
        Assert.Equal([new(6, 15), new(16, 21)], before.Edit(6, 0, "--[[").ChangesSince(before));
    }

    private static long EditAtRandom(Parser parser, string text, Random random, int edits)
    {
        var recovery = new Recovery { Lookahead = 300, Lookbehind = random.Next(2) == 0 ? random.Next(2000) : 100_000 };
        var options = new ParseOptions { ChunkSize = 1 + random.Next(80), KeepTrivia = random.Next(2) == 0, Recovery = recovery };
        Document document = parser.Open(text, options);
        long winds = 0;
        for ((int, int, string) undo = (0, 0, ""); edits > 0; edits--)
        {
            int at = random.Next(text.Length + 1), from = random.Next(text.Length + 1), most = random.Next(8) == 0 ? 400 : 4;
            (int start, int length, string inserted) = random.Next(3) == 0 ? undo
                : (at, Math.Min(random.Next(most), text.Length - at), text.Substring(
                    from, Math.Min(random.Next(most), text.Length - from)));
            undo = (start, inserted.Length, text.Substring(start, length));
            (Document earlier, document, text) =
                (document, document.Edit(start, length, inserted), text[..start] + inserted + text[(start + length)..]);
            ParseResult fresh = parser.Parse(text, options with { ChunkSize = null });
            Assert.Equal(text, document.GetText(0, document.Length));
            Assert.Equal(string.Concat(fresh.Errors), string.Concat(document.Errors));
            for (int probe = 0; probe < 10; probe++)
                CheckNodeAt(document, fresh.Forest.Tree, random.Next(text.Length + 1));
            Assert.Equal(fresh.Forest.Tree.ToString(TreeFormat.Json), document.Tree.ToString(TreeFormat.Json));
            if (options.KeepTrivia)
                Assert.Equal(text, RecoveryTests.Respell(document.Tree));
            CheckTokens(document, fresh.Forest.Tree, random.Next(text.Length + 1), random.Next(200));
            Document uncut = parser.Open(text, options with { ChunkSize = 1 << 20 });
            from %= text.Length + 1;
            Assert.Equal(uncut.ContinuationAt(from).Expected, document.ContinuationAt(from).Expected);
            CheckChanges(earlier, document, random.Next(text.Length + 1));
            winds += document.Statistics.Winds;
        }
        return winds;
    }

    /// <summary>The tokens are the leaves of the tree, and with the comments they hold all but white space.</summary>
    private static void CheckTokens(Document document, Node root, long start, long length)
    {
        length = Math.Min(length, document.Length - start);
        IReadOnlyList<DocumentToken> tokens = document.TokensIn(start, length);
        Assert.Equal(
            root.DescendantsAndSelf().Where(node => node.IsToken && Math.Min(node.End, start + length) > Math.Max(node.Start, start))
                .Select(node => (node.Symbol, node.Start, node.End, node.IsError)),
            tokens.Where(token => !token.IsComment).Select(token => (token.Symbol, token.Start, token.End, token.IsError)));
        Assert.All(document.GetText(start, length).Index().Where(each => !char.IsWhiteSpace(each.Item)),
            each => Assert.Contains(tokens, token => token.Start <= start + each.Index && start + each.Index < token.End));
    }

    private static List<Node> PathTo(Node node, long offset) =>
        [node, .. node.Children.Where(child => child.Start <= offset && offset < child.End).SelectMany(child => PathTo(child, offset))];

    internal static void CheckNodeAt(Document document, Node root, int offset)
    {
        List<string> path = [];
        for (DocumentNode node = document.NodeAt(offset); node is not null; node = node.Parent)
            path.Insert(0, $"{node.Field} {node.Symbol} {node.Label} {node.IsError} {node.Start} {node.End}");
        List<Node> expected = PathTo(root, offset);
        Assert.Equal(expected.Select(node => $"{node.Field} {node.Symbol} {node.Label} {node.IsError} {node.Start} {node.End}"), path);
        Assert.Equal($"{expected[^1]}", $"{document.NodeAt(offset).ToNode()}");
    }

    /// <summary>A token outside the changes is in the same rules as it was.</summary>
    private static void CheckChanges(Document earlier, Document document, int offset)
    {
        IReadOnlyList<TextRange> changes = document.ChangesSince(earlier);
        if (changes.Any(range => range.Start <= offset && offset < range.End)
            || PathTo(document.Tree, offset) is not [.., { IsToken: true }] path)
            return;
        bool isBefore = offset < earlier.Length && earlier.GetText(0, offset + 1) == document.GetText(0, offset + 1);
        Assert.Equal(path.Select(node => node.Kind), PathTo(earlier.Tree, isBefore ? offset : offset + earlier.Length - document.Length)
            .Select(node => node.Kind));
    }
}
