using Strands;

public sealed partial class Program
{
    private void Repairs()
    {
        Parser parser = ParserOf("list.ebnf");
        var recovery = new Recovery { Lookahead = 100, MaxErrors = 5, OmitBadRecords = false, OnError = null };
        Recovery same = recovery with { };
        var options = new ParseOptions { Recovery = recovery };
        Show("recovery", recovery.Lookahead, recovery.MaxErrors, recovery.OmitBadRecords, recovery.OnError, options.Recovery == same,
            recovery != same, recovery.Equals(same), recovery.Equals((object)same), recovery.GetHashCode() == same.GetHashCode(),
            recovery.ToString().Contains("100"), (int)LimitKind.Errors);

        ParseResult result = parser.Parse("[1 2, 3, 4, ? 5]", options);
        Node list = result.Forest.Tree;
        Show("repairs", result.Errors.Select(error => error.Repair), list.HasError,
            list.Children.Where(node => node.IsError || node.IsMissing));
        Show("values", list.Evaluate(new Evaluator<int>(parser.Grammar).OnErrorNode(_ => 1).Reduce("list", 0, (a, b) => a + b)));

        using TokenParse tokens = parser.BeginTokens(options);
        tokens.Read(parser.GetToken("["));
        Show("tokens", tokens.Finish().Errors.Select(error => error.Repair));
    }

    private void Documents()
    {
        Document before = ParserOf("list.ebnf").Open("[1, [2]]"), after = before.Edit(5, 1, "34");
        Show("document", after.Length, after.GetText(4, 4), after.Tree, after.Forest.IsAmbiguous, after.Errors.Count);
        DocumentNode node = after.NodeAt(5);
        Show("node", node.Symbol, node.Start, node.End, node.IsToken, node.IsError, node.Parent!.Label, node.Parent.Field, node.ToNode(),
            node.ToString());
        Continuation next = after.ContinuationAt(5);
        Show("continuation", next.Start, next.Expected.Order(StringComparer.Ordinal), next.Literals.Order(StringComparer.Ordinal),
            next.RulesInProgress.Select(rule => rule.Symbol));

        TextRange changed = after.ChangesSince(before)[0], same = new(5, 7), moved = new TextRange { Start = 1, End = 2 };
        changed.Deconstruct(out long start, out long end);
        Show("ranges", start, end, moved.Start, moved.End, changed == same, changed != moved, changed.Equals(same),
            changed.Equals((object)moved),
            changed.GetHashCode() == same.GetHashCode(), changed.ToString());
    }
}
