namespace Strands.Tests;

/// <summary>
/// A random grammar for ANTLR, and its meaning by backtracking: the first parse that a search finds which tries each choice in order.
/// The last rule may be left-recursive, and is then a loop over its operators with a level as its argument, as ANTLR rewrites it.
/// </summary>
internal sealed class TopDownGrammar
{
    private const string Letters = "abc";

    private readonly Random _random;
    private readonly List<Part>[][] _rules;
    private readonly bool[] _isRight = new bool[6];
    private int _steps;

    public TopDownGrammar(Random random)
    {
        _random = random;
        _rules = new List<Part>[2 + random.Next(3)][];
        for (int rule = _rules.Length - 1; rule >= 0; rule--)
        {
            _rules[rule] = rule == _rules.Length - 1 && random.Next(2) == 0
                ? Operators(rule)
                : [.. Enumerable.Range(0, 1 + random.Next(3)).Select(_ => Sequence(rule, depth: 0))];
        }
    }

    public override string ToString() => "grammar T;\ns : r0 EOF ;\n" + string.Concat(_rules.Select((ways, rule) =>
        $"r{rule} : {string.Join(" | ", ways.Select((way, at) => (IsRight(rule, at) ? "<assoc=right> " : "") + Show(way)))} ;\n"))
        + "A : 'a' ; B : 'b' ; C : 'c' ; Space : ' ' -> skip ;";

    /// <summary>Mostly a sentence of the grammar.</summary>
    public string Sentence(int length = 9)
    {
        _steps = 0;
        string text = Derive(new Use(0));
        return text[..Math.Min(text.Length, length)];
    }

    /// <summary>
    /// The tree in the form of <see cref="AntlrTrees.Spell"/>; null if there is none, and empty if the search takes too long.
    /// </summary>
    public string FirstTree(string input)
    {
        _steps = 0;
        string tree = Rule(0, 0, input, 0).FirstOrDefault(match => match.End == input.Length).Tree;
        return _steps > 50_000 ? "" : tree is null ? null : $"(s{tree})";
    }

    private static string Show(List<Part> parts) => string.Join(' ', parts.Select(part => part switch
    {
        Letter letter => $"'{letter.Text}'",
        Use use => $"r{use.Rule}",
        Group group => $"({string.Join(" | ", group.Ways.Select(Show))}){group.Sign}",
        _ => ".",
    }));

    private bool IsRight(int rule, int way) => rule == _rules.Length - 1 && _isRight[way];

    private Letter AnyLetter() => new(Letters[_random.Next(Letters.Length)]);

    private List<Part>[] Operators(int rule)
    {
        var self = new Use(rule);
        List<Part>[] ways = [.. Enumerable.Range(0, 1 + _random.Next(4)).Select(List<Part> (_) => _random.Next(7) switch
        {
            0 => [AnyLetter(), self],
            1 => [self, AnyLetter()],
            2 => [self, AnyLetter(), self, AnyLetter(), self],
            3 => [self, new Group([[AnyLetter(), self]], "+")],
            4 => [self, self],
            _ => [self, AnyLetter(), self],
        }), [AnyLetter()], [self, AnyLetter(), self]];
        _random.Shuffle(ways);
        for (int way = 0; way < ways.Length; way++)
            _isRight[way] = ways[way] is [Use, .., Use] && _random.Next(3) == 0;
        return ways;
    }

    /// <summary>An earlier rule is used only after a letter, and each step of a loop reads one, as ANTLR requires.</summary>
    private List<Part> Sequence(int rule, int depth)
    {
        List<Part> parts = [];
        for (int count = _random.Next(4); count > 0; count--)
        {
            int first = parts.Exists(part => part is Letter) ? 0 : rule + 1;
            parts.Add(_random.Next(depth < 2 ? 10 : 6) switch
            {
                0 when _random.Next(3) == 0 => new Wildcard(),
                1 or 2 or 3 when first < _rules.Length => new Use(_random.Next(first, _rules.Length)),
                >= 6 => NewGroup(rule, depth + 1, _random.GetItems(["", "?", "??", "*", "*", "*?", "+", "+", "+?"], 1)[0]),
                _ => AnyLetter(),
            });
        }
        return parts;
    }

    private Group NewGroup(int rule, int depth, string sign)
    {
        List<Part>[] ways = [.. Enumerable.Range(0, 1 + _random.Next(2)).Select(_ => Sequence(rule, depth))];
        foreach (List<Part> way in ways.Where(way => sign is ['*' or '+', ..] && !way.Exists(IsNeverEmpty)))
            way.Insert(_random.Next(way.Count + 1), AnyLetter());
        return new Group(ways, sign);
    }

    private bool IsNeverEmpty(Part part) => part switch
    {
        Use use => _rules[use.Rule]?.All(way => way.Exists(inner => inner is Letter)) == true,
        Group group => group.Sign is "" or ['+', ..] && group.Ways.All(way => way.Exists(IsNeverEmpty)),
        _ => true,
    };

    private string Derive(Part part) => ++_steps > 60 ? "" : part switch
    {
        Letter letter => $"{letter.Text}",
        Use use => string.Concat(_random.GetItems(_rules[use.Rule], 1)[0].Select(Derive)),
        Group group => string.Concat(_random
            .GetItems(group.Ways, _random.Next(group.Sign is "" or ['+', ..] ? 1 : 0, group.Sign is "" or ['?', ..] ? 2 : 4))
            .SelectMany(way => way).Select(Derive)),
        _ => $"{AnyLetter().Text}",
    };

    private IEnumerable<(int End, string Tree)> Rule(int rule, int level, string input, int at)
    {
        List<Part>[] ways = _rules[rule];
        bool IsSelf(int way, Index end) => ways[way].Count > 1 && ways[way][end] == new Use(rule);
        int[] all = [.. Enumerable.Range(0, ways.Length)];
        int[] operators = [.. all.Where(way => IsSelf(way, 0)).OrderBy(way => !IsSelf(way, ^1))];
        List<Part> Body(int way, int skip, bool isTighter) => operators.Length > 0 && IsSelf(way, ^1)
            ? [.. ways[way][skip..^1], new Use(rule, ways.Length - way + (isTighter ? 1 : 0))]
            : ways[way][skip..];
        IEnumerable<(int End, string Tree)> Loop((int End, string Tree) left) => operators.Where(way => ways.Length - way >= level)
            .SelectMany(way => Match(Body(way, 1, !IsRight(rule, way)), input, left.End))
            .SelectMany(rest => Loop((rest.End, $"(r{rule}{left.Tree}{rest.Tree})"))).Append(left);
        return all.Except(operators).SelectMany(way => Match(Body(way, 0, false), input, at))
            .SelectMany(first => Loop((first.End, $"(r{rule}{first.Tree})")));
    }

    private IEnumerable<(int End, string Tree)> Match(List<Part> parts, string input, int at) => ++_steps > 50_000 ? []
        : parts.Count == 0 ? [(at, "")]
        : Match(parts[0], input, at)
            .SelectMany(head => Match(parts[1..], input, head.End).Select(tail => (tail.End, head.Tree + tail.Tree)));

    private IEnumerable<(int End, string Tree)> Match(Part part, string input, int at)
    {
        IEnumerable<(int, string)> Again(Group group) => Match([group with { Sign = "" }, group], input, at);
        return part switch
        {
            Use use => Rule(use.Rule, use.Level, input, at),
            Group { Sign: "" } group => group.Ways.SelectMany(way => Match(way, input, at)),
            Group { Sign: "?" } group => Match(group with { Sign = "" }, input, at).Append((at, "")),
            Group { Sign: "??" } group => Match(group with { Sign = "" }, input, at).Prepend((at, "")),
            Group { Sign: "*" } group => Again(group).Append((at, "")),
            Group { Sign: "*?" } group => Again(group).Prepend((at, "")),
            Group group => Again(group with { Sign = group.Sign.Replace('+', '*') }),
            _ => at < input.Length && (part is Wildcard || part == new Letter(input[at])) ? [(at + 1, $" 1:{input[at]}")] : [],
        };
    }

    private abstract record Part;

    private sealed record Letter(char Text) : Part;

    private sealed record Wildcard : Part;

    private sealed record Use(int Rule, int Level = 0) : Part;

    private sealed record Group(List<Part>[] Ways, string Sign) : Part;
}
