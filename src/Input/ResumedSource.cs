namespace Strands;

/// <summary>
/// An input from some position on, of which one stretch must have a known checksum. No block from the start of that stretch on is given
/// before all of it has been seen.
/// </summary>
/// <param name="whole">The input from its start.</param>
/// <param name="first">The position of the first block.</param>
/// <param name="known">The stretch, which does not start before that.</param>
/// <param name="budget">The parse's limits, since much may have to be read and dropped.</param>
internal sealed class ResumedSource(BlockSource whole, long first, (long Start, long End, uint Checksum) known, Budget budget) : BlockSource
{
    private long _position = whole.TrySkip(first) ? first : 0;
    private uint _checksum;

    public override bool IsInMemory => whole.IsInMemory;

    public override bool CanStall => whole.CanStall;

    public override bool IsFlowing => whole.IsFlowing;

    public override Task? Unfinished => whole.Unfinished;

    public override InputBlock? TryReserve(int bytes) => _position >= known.End ? whole.TryReserve(bytes) : null;

    public override async ValueTask<TextBlock> ReadAsync(int maxBytes, bool isAsync, CancellationToken cancellation)
    {
        if (_position >= known.End)
            return await whole.ReadAsync(maxBytes, isAsync, cancellation).ConfigureAwait(false);
        using var held = new MemoryStream();
        while (_position < known.End && (_position > known.Start || held.Length == 0))
        {
            budget.Check();
            TextBlock block = await whole.ReadAsync(maxBytes, isAsync, cancellation).ConfigureAwait(false);
            int At(long position) => (int)Math.Clamp(position - _position, 0, block.Length);
            _checksum = StoredFormat.Checksum(_checksum, block.Span[At(known.Start)..At(known.End)]);
            budget.ForkHolding().Charge(2 * (held.Length + block.Length - At(first)));
            held.Write(block.Span[At(first)..]);
            _position += block.Length;
            if (block.Length == 0 || (_position >= known.End && _checksum != known.Checksum))
            {
                throw new InvalidDataException(block.Length == 0
                    ? "the input ends before the checkpoint. Give it from its start, as the first time."
                    : "the input is not the one that the checkpoint was made on. Give it from its start, as the first time.");
            }
        }
        return new TextBlock(held.ToArray());
    }
}
