namespace Strands;

/// <summary>A smallest span of the input that has more than one reading, with two of them.</summary>
public sealed class Ambiguity
{
    private const int MaxReadingLength = 160;

    internal Ambiguity(Glade glade)
    {
        Glade = glade;
        Node[] readings = [.. glade.Trees.Take(2)];
        First = readings[0];
        Second = readings[1];

        // A long list that is ambiguous at one place is shown by the children that differ.
        int before = 0, after = 0, shared = Math.Min(First.Children.Count, Second.Children.Count);
        bool isOneAlternative = First.KindIndex == Second.KindIndex;
        while (isOneAlternative && before < shared && AreAlike(before))
            before++;
        while (isOneAlternative && before + after < shared && AreAlike(^(after + 1)))
            after++;
        bool areAlike = isOneAlternative && before == First.Children.Count && before == Second.Children.Count;
        (before, after) = areAlike ? (0, 0) : (before, after);
        Node[][] parts = Array.ConvertAll(readings, reading => reading.Children.Skip(before).SkipLast(after).ToArray());
        Node[] differing = parts[0].Length + parts[1].Length == 0 ? readings : [.. parts[0], .. parts[1]];

        var span = new SourceSpan(glade.Forest.Text, differing.Min(node => node.StartPosition), differing.Max(node => node.EndPosition));
        IEnumerable<Node> rules = readings.Concat(differing).Where(node => !node.IsToken);
        Definitions = [.. rules.Select(node => node.Kind.Place.Location).Distinct().Take(6)];
        string text = span.Text is null ? glade.TextStart() : span.Text.GetString(span.Start, Math.Min(span.End, span.Start + 256));
        string message = $"{DisplayText.Quote(text)} has more than one reading in {glade.Symbol}";
        Diagnostic = new Diagnostic(DiagnosticKind.Ambiguity, message, span)
        {
            Notes =
            [
                .. readings.Select((reading, i) => $"reading {i + 1}: {Show(reading, parts[i], before > 0, after > 0)}"),
                .. Definitions.Any(place => place.Line > 0)
                    ? [$"from the grammar at {string.Join(", ", Definitions)}"]
                    : Array.Empty<string>(),
            ],
            Help = Advice(areAlike, isOneAlternative, text, hasLexer: !First.Tree.Vocabulary.JoinsTokens),
        };
    }

    /// <summary>The rule and the span.</summary>
    public Glade Glade { get; }

    /// <summary>The glade's first tree.</summary>
    public Node First { get; }

    /// <summary>The glade's second tree.</summary>
    public Node Second { get; }

    /// <summary>Where the grammar has the alternatives in which the two trees differ.</summary>
    public IReadOnlyList<SourceLocation> Definitions { get; }

    /// <summary>All of this as a warning, at the part of the span in which the two trees differ.</summary>
    public Diagnostic Diagnostic { get; }

    /// <summary>The diagnostic, drawn.</summary>
    public override string ToString() => Diagnostic.ToString();

    private static string Show(Node reading, Node[] children, bool skipsStart, bool skipsEnd)
    {
        Node[] shown = [.. children.Take(6)];
        IEnumerable<string> parts = shown.Select(child => $" {TreeOutput.Abridged(child, MaxReadingLength / shown.Length)}");
        bool isCutShort = skipsEnd || shown.Length < children.Length;
        return $"({reading.Kind}{(skipsStart ? " ..." : "")}{string.Concat(parts)}{(isCutShort ? " ..." : "")})";
    }

    /// <summary>A grammar without a lexer is ABNF or made of combinators, which have none of the notation that could help.</summary>
    private static string Advice(bool areAlike, bool isOneAlternative, string text, bool hasLexer)
    {
        bool isSpace = text.Any(char.IsWhiteSpace) && text.Count(c => !char.IsWhiteSpace(c)) <= 2;
        (string cause, string notation) = (areAlike, isOneAlternative, isSpace) switch
        {
            (true, _, _) =>
                ("the trees look alike because two options, repetitions or branches of a group can each match the same text", ""),
            (_, false, _) => ("make the alternatives match different text", ", order operators with ||, or prefer one with @rank"),
            (_, _, true) => ("neighbouring parts can both take this white space: let just one of them", ", or use %skip"),
            _ => ("neighbouring parts can share this text in several ways", ": for operators use || and @left or @right"),
        };
        return hasLexer ? cause + notation : cause;
    }

    private bool AreAlike(Index child)
    {
        Node a = First.Children[child], b = Second.Children[child];
        bool areText = a is { IsToken: true, Symbol: null } && b is { IsToken: true, Symbol: null };
        return (a.KindIndex == b.KindIndex || areText) && a.Start == b.Start && a.End == b.End;
    }
}
