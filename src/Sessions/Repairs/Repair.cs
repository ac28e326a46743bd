namespace Strands;

/// <summary>The positions from a start up to an end.</summary>
internal readonly record struct Extent(long Start, long End)
{
    public bool IsEmpty => Start == End;

    public Extent Union(Extent other) => new(Math.Min(Start, other.Start), Math.Max(End, other.End));

    public Extent Shifted(long by) => new(Start + by, End + by);
}

/// <summary>
/// What a parse does about one error: at a place, it reads some tokens that the input lacks, and then passes over some text.
/// </summary>
/// <param name="Inserted">The tokens to supply.</param>
/// <param name="Start">Where the lexer stands before it.</param>
/// <param name="End">Where the lexer goes on.</param>
internal sealed record Repair(TokenId[] Inserted, long Start, long End)
{
    /// <summary>How many changes of indentation it passes over, before any text.</summary>
    public int LayoutSteps { get; init; }

    /// <summary>Its tokens end the parse, whatever the lexer still has open.</summary>
    public bool EndsInput { get; init; }

    /// <summary>
    /// It lies before its error, so it is made although the parse could go on there. Any other waits for the parse to fail.
    /// </summary>
    public bool IsEarlier { get; init; }

    /// <summary>What the search for it has looked at. Only an edit there, or another context, can change the choice.</summary>
    public Extent Seen { get; init; }

    /// <summary>Lines further back that the search has looked at too, such as those of the blocks that are open.</summary>
    public Extent[] Glances { get; init; } = [];

    /// <summary>What lay before this position was out of its reach. A glance there has seen only that.</summary>
    public long Floor { get; init; }

    /// <summary>If bad records are left out: the text in which none is sound.</summary>
    public Extent Damage { get; init; }

    /// <summary>Null while it is only tried.</summary>
    public Diagnostic? Error { get; init; }

    /// <summary>Once it has been made: the position of the tokens that it has supplied.</summary>
    public long MissingAt { get; init; }

    /// <summary>Once it has been made: the state of the lexer just before.</summary>
    public LexerSnapshot? Lexer { get; init; }

    /// <summary>In a document: by how many bytes it has moved since its <see cref="Error"/> was put into words.</summary>
    public long Moved { get; init; }

    /// <summary>Where the open rule of its error now starts.</summary>
    public long? OpenRuleStart { get; init; }

    public bool RemovesNothing => End == Start && LayoutSteps == 0;

    /// <summary>The first position at which the search has read the text.</summary>
    public long FirstSeen => Glances.Where(glance => glance.End > Floor).Select(glance => glance.Start).Append(Seen.Start).Min();

    /// <summary>Its glances stay where they are.</summary>
    public Repair Shifted(long by) => by == 0 ? this : this with
    {
        Floor = Floor + by,
        Start = Start + by,
        End = End + by,
        Seen = Seen.Shifted(by),
        MissingAt = MissingAt + by,
        Moved = Moved + by,
        OpenRuleStart = OpenRuleStart + by,
    };

    public bool DoesAs(Repair other) => (Start, End, LayoutSteps, IsEarlier) == (other.Start, other.End, other.LayoutSteps, other.IsEarlier)
        && Inserted.AsSpan().SequenceEqual(other.Inserted);
}

/// <summary>Repairs in the order in which a parse meets them. Their numbers stay the same when a stream forgets the first ones.</summary>
internal sealed class RepairList
{
    private readonly List<Repair> _kept = [];

    /// <summary>The number of the first that it has not forgotten.</summary>
    public int First { get; private set; }

    public int Count => First + _kept.Count;

    public Repair this[int number] => _kept[number - First];

    public IEnumerable<Repair> From(int number) => _kept.Skip(number - First);

    /// <summary>The number of the first that starts at a position or later.</summary>
    public int NumberAt(long position)
    {
        int low = 0;
        for (int high = _kept.Count; low < high;)
        {
            int middle = (low + high) >>> 1;
            (low, high) = _kept[middle].Start < position ? (middle + 1, high) : (low, middle);
        }
        return First + low;
    }

    public void Insert(int number, Repair repair) => _kept.Insert(number - First, repair);

    public void Add(Repair repair) => _kept.Add(repair);

    public void Truncate(int count) => _kept.RemoveRange(count - First, Count - count);

    public void ForgetBefore(int number)
    {
        _kept.RemoveRange(0, number - First);
        First = number;
    }
}
