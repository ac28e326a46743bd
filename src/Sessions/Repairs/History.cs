namespace Strands;

/// <summary>A place between two tokens from which a parse can go on again.</summary>
/// <param name="Frontier">Null at the start of the input.</param>
/// <param name="Position">That of the lexer.</param>
/// <param name="Lexer">Its state.</param>
/// <param name="NextRepair">As <see cref="RepairFollower.Next"/>.</param>
internal sealed record Mark(Frontier? Frontier, long Position, LexerSnapshot? Lexer, int NextRepair)
{
    public static Mark Start { get; } = new(null, 0, null, 0);

    /// <summary>The session's other state at this place.</summary>
    public Session.State? Session { get; init; }

    /// <summary>The text that a parse from it may need starts here.</summary>
    public long TextFrom { get; init; }

    /// <summary>What a stream had done by then.</summary>
    public StreamState Stream { get; init; }
}

/// <param name="Jobs">How many jobs a stream has made.</param>
/// <param name="Reported">How many repairs those jobs report as errors.</param>
/// <param name="Omitted">For how many repairs those jobs hand out the damaged text.</param>
internal readonly record struct StreamState(long Jobs, int Reported, int Omitted);

/// <summary>A stream, whose jobs are void once the parse has gone back before them.</summary>
internal interface IRewindable
{
    StreamState State { get; }

    /// <param name="state">As it was at the mark.</param>
    /// <param name="head">How far the parse had come.</param>
    void GoBack(StreamState state, long head);
}

/// <summary>
/// The recent past of a parse, since a mistake often lies well before its error. It keeps a <see cref="Mark"/> now and then. Where the
/// marks lie depends on the chunks, and changes no result: any state after a mark can be had by parsing on from it.
/// <para>
/// Two bounds hold for every way of parsing. Nothing is looked at that ends more than the <em>reach</em> before an error. And no repair
/// goes back past a <em>rest</em>: the end of a line that is not indented, where the input could end. A stream holds back its results until
/// one of the two has passed them.
/// </para>
/// </summary>
/// <param name="text">The input.</param>
/// <param name="reach">In bytes or chars, as the input is given.</param>
/// <param name="isDense">Whether the parse is likely to go back, so that marks are worth some work.</param>
internal sealed class History(SourceText text, int reach, bool isDense)
{
    /// <summary>A line that is longer counts as not indented.</summary>
    public const int MaxLineBytes = 1024;

    /// <summary>A mark costs about as much for each set of its frontier as this many bytes do to parse.</summary>
    public const int BytesPerSet = 64;

    private const int DenseBytes = 1 << 14;
    private const int SparseBytes = 1 << 16;
    private const int BytesAfterRepair = 64;

    private readonly List<Mark> _marks = [];

    public IReadOnlyList<Mark> Marks => _marks;

    public Mark Oldest => _marks[0];

    /// <summary>The position at which the next mark is due.</summary>
    public long DueAt { get; private set; }

    /// <summary>No token that ends by this position is looked at again.</summary>
    public long Floor { get; private set; } = long.MinValue / 2;

    private long Reach => (long)reach << text.Codec.OffsetShift;

    /// <summary>Whether a token that ends at a position is the last of a line that is not indented.</summary>
    public static bool EndsOuterLine(SourceText text, long end)
    {
        long last = text.BeforeLineBreak(end);
        return (last < end || text.IsLineBreak(text.Blanks(end, Math.Min(text.End, end + MaxLineBytes)).End))
            && (text.LineStart(last, MaxLineBytes) is not { } start || text.CharacterAt(start) is not (' ' or '\t'));
    }

    /// <summary>Forgets all before a mark, to which nothing goes back.</summary>
    public void StartAt(Mark mark)
    {
        _marks.Clear();
        Add(mark);
    }

    public void StartOver(Mark mark)
    {
        Floor = long.MinValue / 2;
        StartAt(mark);
    }

    public void Add(Mark mark)
    {
        _marks.Add(mark);
        DueAt = mark.Position + Math.Min(isDense ? DenseBytes : SparseBytes, 1 + (Reach / 2)) + SpacingFor(mark);
        int needed = _marks.FindLastIndex(kept => kept.Position <= mark.Position - Reach);
        _marks.RemoveRange(0, Math.Max(0, needed));
    }

    public void NoteError(long position) => Floor = Math.Max(Floor, position - Reach);

    /// <summary>One error makes another likely, and each parses again from the mark before it.</summary>
    public void NoteRepair(long end) =>
        DueAt = Math.Min(DueAt, Math.Max(end + BytesAfterRepair, _marks[^1].Position + SpacingFor(_marks[^1])));

    /// <summary>Forgets the marks after a position, and gives the last that is left.</summary>
    public Mark GoBack(long position, int nextRepair)
    {
        int last = Math.Max(0, _marks.FindLastIndex(mark => mark.Position <= position && mark.NextRepair <= nextRepair));
        _marks.RemoveRange(last + 1, _marks.Count - last - 1);
        DueAt = _marks[last].Position + DenseBytes + SpacingFor(_marks[last]);
        return _marks[last];
    }

    private static long SpacingFor(Mark mark) => (long)BytesPerSet * (mark.Frontier?.Sets.Length ?? 0);
}
