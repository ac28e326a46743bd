namespace Strands;

/// <summary>What makes a part of a grammar slow on some input.</summary>
public enum CostCause
{
    /// <summary>A rule matches some text in several ways.</summary>
    Ambiguity,

    /// <summary>Only later tokens show whether a rule ends at some place.</summary>
    Lookahead,

    /// <summary>A token matches text where the parser cannot use it, so that the text is matched again.</summary>
    BroadToken,

    /// <summary>A token is matched a character at a time: it reads past its own end, looks around, or runs the caller's code.</summary>
    SlowToken,

    /// <summary>Several tokens match the same text, and the parser can use more than one.</summary>
    TiedTokens,

    /// <summary>A rule's node needs the general parser: for a lazy loop, ranks of children, or several ways to match nothing.</summary>
    GeneralRule,

    /// <summary>A rule has very many children, or is nested very deeply.</summary>
    Size,
}

/// <summary>
/// Counts the steps that a parse takes off its fastest path, and blames each on a rule or a token. A step has a fixed weight, about its
/// nanoseconds on a fast processor, so the figures do not depend on how busy the machine is. The work of Earley's algorithm is blamed on
/// whatever last made the stack hand back, or on the ambiguity that it finds.
/// </summary>
internal sealed class CostLog(RuleTables tables)
{
    private const int ForToken = 12;
    private const int ForRow = 2;
    private const int ForItem = 25;
    private const int ForMerge = 60;
    private const int ForLevel = 80;
    private const int ForSearchStep = 15;
    private const int ForLookup = 12;
    private const int ForRematch = 100;
    private const int ForSlowByte = 10;

    private Entry? _blamed;
    private long _earleyWork;

    /// <summary>By the cause, and the kind of node of the alternative, the rule or the token.</summary>
    public Dictionary<(CostCause Cause, int Kind), Entry> Entries { get; } = [];

    /// <summary>The number of tokens that Earley's algorithm has read.</summary>
    public long EarleyTokens { get; private set; }

    /// <summary>The weight of all that a parse did, which has read so many tokens with so much work.</summary>
    public double TotalOf(long tokens, long work) =>
        (ForToken * tokens) + (ForRow * Math.Max(0, work - tokens - _earleyWork)) + Entries.Values.Sum(entry => entry.Weight);

    /// <param name="rule">A rule that may end at the conflict.</param>
    /// <param name="ambiguity">A rule that two rivals have both matched, if any.</param>
    /// <param name="isDecided">Whether the stack goes on.</param>
    /// <param name="tokens">How many tokens were looked at.</param>
    /// <param name="steps">The steps of a search that was not remembered.</param>
    /// <param name="position">The place in the input.</param>
    public void NoteConflict(DottedId rule, DottedId ambiguity, bool isDecided, int tokens, int steps, long position)
    {
        Entry entry = ambiguity.IsNone
            ? Count(CostCause.Lookahead, KindOf(rule), position)
            : Count(CostCause.Ambiguity, KindOf(ambiguity), position);
        entry.Weight += (ForLookup * (tokens + 1L)) + ((long)ForSearchStep * steps);
        entry.Most = Math.Max(entry.Most, tokens);
        _blamed = isDecided ? _blamed : entry;
    }

    public void NoteObstacle(StackStop stop, DottedId rule, long position) => _blamed = stop switch
    {
        StackStop.TooLarge => Count(CostCause.Size, KindOf(rule), position),
        StackStop.TiedTokens => Count(CostCause.TiedTokens, tables.TokenOf(tables.Passed(rule)).Index, position),
        StackStop.Unsupported => Count(CostCause.GeneralRule, KindOf(rule), position),
        _ => _blamed,
    };

    public void NoteMerge(DottedId rule, long position) =>
        (_blamed = Count(CostCause.Ambiguity, KindOf(rule), position)).Weight += ForMerge;

    public void NoteHandBack(int levels) => _blamed?.Weight += ForLevel * (levels + 1L);

    public void NoteEarley(long work, bool isRead)
    {
        _earleyWork += work;
        EarleyTokens += isRead ? 1 : 0;
        _blamed?.Weight += ForItem * (work + 1);
    }

    public void NoteRefusedMatch(TokenId token, long bytes, long position) =>
        Count(CostCause.BroadToken, token.Index, position).Weight += ForRematch + (bytes / 8);

    /// <param name="tokens">Those that were still matching at the end, or else those that matched.</param>
    /// <param name="bytes">How much was read.</param>
    /// <param name="position">The start of the match.</param>
    public void NoteSlowMatch(ReadOnlySpan<TokenId> tokens, long bytes, long position)
    {
        if (!tokens.IsEmpty)
            Count(CostCause.SlowToken, tokens[0].Index, position).Weight += ForRematch + (ForSlowByte * bytes);
    }

    private Entry Count(CostCause cause, int kind, long position)
    {
        if (!Entries.TryGetValue((cause, kind), out Entry? entry))
            Entries[(cause, kind)] = entry = new Entry(position);
        entry.Count++;
        return entry;
    }

    /// <summary>A group or a repetition has no kind of its own, and counts as the rule that it is in.</summary>
    private int KindOf(DottedId dotted)
    {
        int rule = tables[tables.Dotted[dotted].Lhs].Rule is >= 0 and int own ? own : tables.Model.Start;
        return tables.RuleOf(dotted).Origin.Head is >= 0 and int head
            ? head
            : tables.Vocabulary.FirstKinds[rule] + tables.Model.Rules[rule].Alternatives.Count;
    }

    /// <summary>All that is blamed on one thing, which first happened at a position of the input.</summary>
    internal sealed class Entry(long firstPosition)
    {
        public long FirstPosition { get; } = firstPosition;

        public long Count { get; set; }

        public double Weight { get; set; }

        /// <summary>For a conflict, the most tokens that one has looked at.</summary>
        public int Most { get; set; }
    }
}
