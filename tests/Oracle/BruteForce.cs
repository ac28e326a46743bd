namespace Strands.Tests;

/// <summary>
/// Lists the trees of an input straight from the definition in docs/semantics.md, in its order, by trying every division of every
/// span. It shares nothing with the engine. Each character of the input is a token.
/// </summary>
internal sealed class BruteForce
{
    private const int MaxResults = 3000;

    private readonly RandomGrammar _grammar;
    private readonly string _input;
    private readonly bool[,] _nullable;
    private readonly Dictionary<Child, List<string>> _trees = [];

    private BruteForce(RandomGrammar grammar, string input)
    {
        (_grammar, _input, _nullable) = (grammar, input, new bool[grammar.Rules.Length, input.Length + 1]);
        for (int at = 0; at <= input.Length; at++)
        {
            foreach (int rule in grammar.Rules.SelectMany(_ => Enumerable.Range(0, grammar.Rules.Length)))
                _nullable[rule, at] |= grammar.Rules[rule].Any(alternative => Divide(alternative.Parts, at, at, default).Any());
        }
    }

    /// <summary>Null if there are too many to list.</summary>
    public static List<string> Trees(RandomGrammar grammar, string input)
    {
        try
        {
            return new BruteForce(grammar, input).TreesOf(new Child(0, 0, input.Length, 0));
        }
        catch (OverflowException)
        {
            return null;
        }
    }

    /// <summary>The engine's tree in the same form.</summary>
    public static string Show(Node node) => node.IsToken ? node.Text
        : node.Start == node.End ? $"({node.Symbol})"
        : $"({node.Symbol}:{node.Label} {node.Start}-{node.End} {string.Join(' ', node.Children.Select(WithField))})";

    private static string WithField(Node child) => child.Field + Show(child);

    private static List<T> Bounded<T>(IEnumerable<T> results) =>
        results.Take(MaxResults + 1).ToList() is { Count: <= MaxResults } list ? list : throw new OverflowException();

    private List<string> TreesOf(Child node)
    {
        if (node.Rule < 0)
            return [_input[node.Start..node.End]];
        if (node.Start == node.End)
            return _nullable[node.Rule, node.Start] ? [$"({_grammar.Names[node.Rule]})"] : [];
        if (!_trees.TryGetValue(node, out List<string> trees))
        {
            trees = _trees[node] = Bounded(
                from factoring in Factorings(node)
                from children in factoring.Children.Aggregate(new[] { "" }.AsEnumerable(), (firsts, child) =>
                    from first in firsts from tree in TreesOf(child with { Field = null }) select $"{first} {child.Field}{tree}")
                select $"({_grammar.Names[node.Rule]}:x{factoring.Alternative} {node.Start}-{node.End}{children})");
        }
        return trees;
    }

    private IEnumerable<(int Alternative, Child[] Children)> Factorings(Child node) =>
        from pair in _grammar.Rules[node.Rule].Index().OrderByDescending(pair => pair.Item.Rank)
        where (node.Above & (1 << node.Rule)) == 0
        from children in Divide(pair.Item.Parts, node.Start, node.End, node)
        select (pair.Index, children);

    /// <summary>The shorter last part first.</summary>
    private IEnumerable<Child[]> Divide(Part[] parts, int start, int end, Child parent) => parts.Length == 0
        ? start == end ? [[]] : []
        : Join(start, end, middle => Divide(parts[..^1], start, middle, parent), middle => Match(parts[^1], middle, end, parent));

    private static IEnumerable<Child[]> Join(
        int start, int end, Func<int, IEnumerable<Child[]>> left, Func<int, IEnumerable<Child[]>> right)
    {
        for (int middle = end; middle >= start; middle--)
        {
            // Of two sides, one with the whole span is tried only if the other can be empty, so the recursion ends.
            if (!(middle == start ? left(middle) : right(middle)).Any())
                continue;
            List<Child[]> lefts = Bounded(left(middle));
            foreach (Child[] last in lefts.Count == 0 ? [] : Bounded(right(middle)))
            {
                foreach (Child[] first in lefts)
                    yield return [.. first, .. last];
            }
        }
    }

    private IEnumerable<Child[]> Match(Part part, int start, int end, Child parent)
    {
        switch (part)
        {
            case TokenPart token:
                return token.Samples[0] == _input[start..end] ? [[new Child(-1, start, end, 0)]] : [];
            case NextPart next:
                return start == end && (end == _input.Length || (next.Refused is { } refused && _input[end] != refused)) ? [[]] : [];
            case FieldPart field:
                return Match(field.Item, start, end, parent)
                    .Select(children => Array.ConvertAll(children, child => child with { Field = child.Field ?? field.Name }));
            case RulePart rule:
                int above = start == parent.Start && end == parent.End ? parent.Above | (1 << parent.Rule) : 0;
                var child = new Child(rule.Rule, start, end, above);
                return rule.Name[0] != '_' ? TreesOf(child).Count > 0 ? [[child]] : []
                    : start < end ? Factorings(child).Select(factoring => factoring.Children)
                    : _nullable[rule.Rule, start] ? [[]] : [];
            case GroupPart group:
                return group.Alternatives.SelectMany(parts => Divide(parts, start, end, parent));
            default:
                var repeat = (RepeatPart)part;
                return start == end && repeat.Operator[0] != '+' ? [[]]
                    : repeat.Operator == "?" ? Match(repeat.Item, start, end, parent)
                    : Repeat(repeat, start, end, parent);
        }
    }

    /// <summary>One or more items. No step is empty, and only before a separator may the first item be.</summary>
    private IEnumerable<Child[]> Repeat(RepeatPart repeat, int start, int end, Child parent)
    {
        bool isSeparated = repeat.Operator.Length == 2;
        IEnumerable<Child[]> First(int middle) => middle > start || isSeparated ? Repeat(repeat, start, middle, parent) : [];
        IEnumerable<Child[]> Step(int middle) =>
            middle == end ? [] : Divide(isSeparated ? [repeat.Separator, repeat.Item] : [repeat.Item], middle, end, parent);
        return (start == end ? [] : Join(start, end, First, Step)).Concat(Match(repeat.Item, start, end, parent));
    }

    /// <summary>A rule, or -1 for a token, over a span; and as bits, the rules above it that have the same span.</summary>
    private readonly record struct Child(int Rule, int Start, int End, int Above, string Field = null);
}
