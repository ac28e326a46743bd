namespace Strands;

/// <summary>What legs need of a stream of records.</summary>
internal interface IRecordStream
{
    /// <summary>The memory of the results that have been made ahead, and wait for their turn.</summary>
    long HeldBytes { get; }

    /// <summary>Gives the same kind of stream for the parse of a leg.</summary>
    IRecordStream ForLeg(TextSession leg);

    /// <summary>Whether a record that began before a position may still be open.</summary>
    bool IsOpenBefore(long position);

    /// <summary>Makes jobs of what is settled. Unless it is forced, it may put that off.</summary>
    void Settle(bool isForced);

    /// <summary>
    /// Gives the kinds and spans of the records that are not settled yet beneath the nodes of some items. Null if any starts before a
    /// position, or is empty.
    /// </summary>
    long[]? DescribeUnsettled(NodeId[] nodes, long from);

    /// <summary>Drops its jobs, whose records are those of the parse before it.</summary>
    void DropJobs();

    /// <summary>Does now those of its jobs that run none of the caller's code.</summary>
    void RunAhead();

    /// <summary>For when its parse has taken over that of a leg: queues the jobs of that after its own.</summary>
    void TakeOver(IRecordStream leg, long entry);
}

/// <summary>How a parse went through a cut.</summary>
/// <param name="LastEnd">The end of the token before it.</param>
/// <param name="Cut">Its position.</param>
/// <param name="End">The end of the token after it.</param>
/// <param name="Tokens">How many tokens it read: that one, and any with no text before it.</param>
internal sealed record Crossing(long LastEnd, long Cut, long End, long Tokens);

/// <summary>
/// The context of a parse just after the first token at a cut. Two parses of one text with equal keys go on alike from there. The key
/// has every live item, and the state of the lexer. It lacks only where the rules began that were open before the cut.
/// </summary>
/// <param name="Cut">The position of the cut.</param>
/// <param name="Key">What must be equal.</param>
/// <param name="Nodes">Those of the live items, in the order of the key.</param>
/// <param name="Starts">Those of the sets.</param>
internal sealed record Arrival(long Cut, long[] Key, NodeId[] Nodes, long[] Starts)
{
    private const int MaxItems = 4096;

    /// <summary>Parses up to a cut and through its token. Null if no token starts there.</summary>
    public static Crossing? TryCross(TextSession session, long cut)
    {
        session.Advance(cut);
        Recognizer recognizer = session.Recognizer;
        (long tokens, long lastEnd, int? repairs) = (recognizer.Tokens, recognizer.Position, session.Repairs?.Count);
        if (session.Position != cut || !session.CanBeLeft)
            return null;
        while (recognizer.Position <= cut && session.TryReadOneToken())
        {
        }
        bool isThere = recognizer.Position > cut && session.Position == recognizer.Position && session.CanBeLeft;
        return isThere && session.Repairs?.Count == repairs
            ? new Crossing(lastEnd, cut, session.Position, recognizer.Tokens - tokens)
            : null;
    }

    /// <summary>For a parse that has reached a cut. Null if no other parse could go on in its place.</summary>
    /// <param name="session">The parse.</param>
    /// <param name="crossing">It has read nothing since.</param>
    /// <param name="records">If the other parse is to find records by itself. All that began before the cut must then be settled.</param>
    public static Arrival? Of(TextSession session, Crossing crossing, IRecordStream? records)
    {
        (long lastEnd, long cut, _, long tokens) = crossing;
        Recognizer recognizer = session.Recognizer;
        recognizer.CloseEdge();
        if (records is null)
            session.DropLosers();
        else
            records.Settle(isForced: true);
        Chart chart = recognizer.Chart;
        if (Contests.MarksOf(session, lastEnd, cut) is not { Length: <= MaxItems } marks)
            return null;

        long[] items = new long[chart.Items.Count + recognizer.Edge.Length], starts = new long[chart.Sets.Count];
        var nodes = new NodeId[items.Length];
        int count = 0;
        for (SetId set = SetId.First; set < chart.NextSet; set = set.Next)
        {
            starts[set.Index] = chart[set].Start;
            foreach (WaitingItem item in chart.ItemsOf(set))
                Add(set, item.Dotted, item.Origin, item.Node);
        }
        foreach (PendingItem item in recognizer.Edge)
            Add(chart.NextSet, item.Dotted, item.Origin, item.Node);
        Array.Sort([.. items], marks);
        Array.Sort(items, nodes);

        // An outer item can hold a record of the one token already, as where the input could end after that.
        NodeId[] outer = [.. nodes.Where((node, index) => starts[(ushort)(items[index] >> 32)] < cut)];
        if ((records is null ? [] : records.DescribeUnsettled(outer, cut)) is not { } unsettled)
            return null;

        // Dedents come before the token, but end the rules of the text before the cut.
        LexerSnapshot lexer = session.Scanner.Save() ?? LexerSnapshot.Plain;
        long[] head = [session.Position, session.Grammar.Model.Layout is null ? tokens : 0, records is null ? 0
            : Math.Max(cut, session.SettledUntil)];
        return new(cut, [.. head, items.Length, .. items, .. Array.ConvertAll(starts, start => start < cut ? 0 : start),
            .. marks.SelectMany(steps => steps.SelectMany(step => new[] { step.Kind, step.End }).Prepend(steps.Length)),
            .. unsettled, lexer.Indentation, lexer.IsSpaced ? 1 : 0, .. lexer.Frames], nodes, starts);

        void Add(SetId set, DottedId dotted, SetId origin, NodeId node)
        {
            (items[count], nodes[count]) = (((long)set.Index << 48) | ((long)origin.Index << 32) | (uint)dotted.Index, node);
            count++;
        }
    }

    public bool Matches(Arrival other) => Key.AsSpan().SequenceEqual(other.Key);
}
