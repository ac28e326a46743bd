namespace Strands;

/// <summary>
/// Chooses between legs and blind parses, by how each has fared on this input. Legs come first. One that fails rests, for more and more
/// blocks, and the other is used meanwhile. The true parse writes to it, and workers read it.
/// </summary>
/// <param name="blockBytes">The size of a block.</param>
/// <param name="isSmallGrammar">Its suffix grammar is likely to be as quick as the sequential parse.</param>
internal sealed class Strategy(int blockBytes, bool isSmallGrammar)
{
    private const int MaxRestBlocks = 256;
    private const int SuccessesToForgive = 16;

    private readonly Rest _legs = new(blockBytes);
    private readonly Rest _blind = new(blockBytes);
    private (long Bytes, long Ticks) _blindCost;
    private bool _wasSlow;
    private volatile bool _findsRecords;
    private volatile bool _staysBlind;

    /// <summary>Whether the latest try has worked. Until then only one block is tried at a time.</summary>
    public bool IsProven { get; private set; }

    /// <summary>Whether a block with no cut is better left to the leg before it than parsed blind.</summary>
    public bool StretchesLegs => _findsRecords || !isSmallGrammar;

    public bool AllowsLeg(long position) => !_staysBlind && _legs.IsOver(position);

    public bool AllowsBlind(long position) => _blind.IsOver(position);

    /// <param name="hasWorked">Whether most of its text could be skipped.</param>
    /// <param name="findsRecords">Null if it did not get so far.</param>
    /// <param name="start">That of its block.</param>
    /// <param name="begun">The end of the blocks that workers have begun.</param>
    public void NoteLeg(bool hasWorked, bool? findsRecords, long start, long begun)
    {
        _findsRecords = findsRecords ?? _findsRecords;
        _legs.Note(IsProven = hasWorked, start, begun);
    }

    /// <summary>As <see cref="NoteLeg"/>. One slow block may be chance, and two are a failure.</summary>
    public void NoteBlind(bool hasWorked, bool isSlow, (long Bytes, long Ticks) cost, Ledger ledger, long start, long begun)
    {
        (IsProven, _wasSlow) = (hasWorked && !(isSlow && _wasSlow), isSlow);
        _blind.Note(IsProven, start, begun);
        if (!IsProven)
            _legs.End();

        // A cheap blind parse fails less often than a leg, and is as good unless the leg would find records.
        _blindCost = (_blindCost.Bytes + cost.Bytes, _blindCost.Ticks + cost.Ticks);
        bool isPreferred = _findsRecords ? _legs.Failures > 1 : isSmallGrammar || _legs.Failures > 0;
        _staysBlind = IsProven && isPreferred && ledger.IsCheap(_blindCost.Bytes, _blindCost.Ticks);
    }

    private sealed class Rest(int blockBytes)
    {
        private long _until;
        private long _countsFrom;
        private int _successes;

        public int Failures { get; private set; }

        public bool IsOver(long position) => position >= Volatile.Read(ref _until);

        public void End() => Volatile.Write(ref _until, 0);

        /// <summary>
        /// Blocks that were begun before a failure showed do not count again. The very first try is free, since it teaches.
        /// </summary>
        public void Note(bool hasWorked, long start, long begun)
        {
            if (hasWorked)
            {
                Failures -= ++_successes % SuccessesToForgive == 0 && Failures > 0 ? 1 : 0;
            }
            else if (start >= _countsFrom)
            {
                _countsFrom = Math.Max(begun, start + 1);
                int blocks = Failures++ + _successes == 0 ? 0 : Math.Min(MaxRestBlocks, 1 << Math.Min(2 * Failures, 16));
                Volatile.Write(ref _until, blocks == 0 ? 0 : _countsFrom + ((long)blocks * blockBytes));
            }
        }
    }
}
