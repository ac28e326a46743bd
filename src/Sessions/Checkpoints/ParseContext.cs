namespace Strands;

/// <summary>A stretch of an input, and the checksum by which to know it again.</summary>
internal sealed record TextSample(long Start, long End, uint Checksum)
{
    public static TextSample Of(SourceText text, long start, long end) => new(start, end, StoredFormat.Checksum(0, text.Slice(start, end)));
}

/// <summary>
/// All that a parse of text needs to go on from between two tokens, with no nodes and no text. For JSON within <c>{"a": [1,</c> that is
/// the items that wait at the brace and the bracket, the one at the edge, and the lines of those places. A parse that is resumed from it
/// gives the same records as the first would, if they begin after its last token.
/// </summary>
/// <param name="Frontier">A node of an item is an index into <paramref name="Pasts"/>.</param>
/// <param name="Pasts">What the order of trees still needs to know of some items.</param>
/// <param name="AgreedUntil">No live parse comes before another for anything that lies before this position.</param>
/// <param name="Lexer">Null for a scanner with no state.</param>
/// <param name="Codec">That of the input.</param>
/// <param name="FirstCharacter">The position after its byte order mark.</param>
/// <param name="Lines">The places that a message may name. The last is the start of <paramref name="Sample"/>.</param>
/// <param name="Sample">The text that must be read again, to look behind at. The lexer goes on at its end.</param>
/// <param name="Trivia">What was skipped since the last token; null if that was not kept.</param>
/// <param name="Errors">The number that have been repaired.</param>
internal sealed record ParseContext(
    Frontier Frontier, KeptChildren[] Pasts, long AgreedUntil, LexerSnapshot? Lexer, TextCodec Codec, long FirstCharacter, LineMark[] Lines,
    TextSample Sample, SkippedText[]? Trivia, int Errors)
{
    /// <summary>The position from which on records are whole in a parse that is resumed from it.</summary>
    public long FirstRecord => Frontier.Position + 1;

    /// <summary>
    /// Whether the first tree after a place can depend on how the text before it was read, and not only on what is live there.
    /// </summary>
    public static bool NeedsPast(RuleTables tables) => tables.Model.Dialect.IsLeftToRight || tables.HasRankedEmpties;

    /// <param name="session">It <see cref="TextSession.CanBeLeft"/>.</param>
    /// <param name="agreedUntil">As the property.</param>
    /// <param name="pastOf">Gives that of an item's node, or null.</param>
    public static ParseContext Of(TextSession session, long agreedUntil, Func<NodeId, KeptChildren?> pastOf)
    {
        SourceText text = session.Text;
        List<KeptChildren> pasts = [];
        Frontier frontier = session.Recognizer.SaveFrontier().WithNodes(node =>
        {
            if (!node.Exists || pastOf(node) is not { } past)
                return NodeId.None;
            pasts.Add(past);
            return new NodeId(pasts.Count - 1);
        });
        LineMark first =
            text.MarkAt(text.CharacterStartBefore(Math.Max(text.Start, Math.Max(text.FirstCharacter, agreedUntil - Excerpt.ReachBytes))));
        IEnumerable<long> landmarks = frontier.Sets.Skip(1).Select(set => set.Start).Where(start => start < first.Position).Distinct();
        return new ParseContext(
            frontier, [.. pasts], agreedUntil, session.Scanner.Save(), text.Codec, text.FirstCharacter,
            [.. landmarks.Select(text.MarkAt), first], TextSample.Of(text, first.Position, session.Position),
            text.Trivia?.RunAfter(frontier.Position).ToArray(), session.Repairs?.Count ?? 0);
    }

    /// <summary>
    /// Whether two parses of one input go on alike from here. Where their open rules began, before that mattered, may differ.
    /// </summary>
    public bool GoesOnAs(ParseContext other) =>
        (Frontier.Position, Sample.End, AgreedUntil, Lexer) == (other.Frontier.Position, other.Sample.End, other.AgreedUntil, other.Lexer)
        && Describe().SequenceEqual(other.Describe());

    private IEnumerable<string> Describe() =>
        from item in Frontier.All
        let past = item.Node.Exists ? Pasts[item.Node.Index] : null
        let line =
            $"{item.Key.Set} {item.Key.Dotted.Index} {item.Key.Origin.Index} "
            + $"{Math.Max(Frontier.Sets[item.Key.Origin.Index].Start, AgreedUntil - 1)} "
            + $"{past?.EmptyRank} {string.Join(' ', past?.Steps.Select(step => (step.Kind, step.Start, step.End)) ?? [])}"
        orderby line
        select line;
}
