namespace Strands;

/// <summary>Where the blocks of one parse come from.</summary>
internal abstract class BlockSource
{
    /// <summary>Whether a read never waits at all.</summary>
    public abstract bool IsInMemory { get; }

    /// <summary>Whether a read can wait for as long as someone else likes. It then gives whatever has come.</summary>
    public virtual bool CanStall => false;

    /// <summary>Whether more has probably come already, so that a read is unlikely to stall.</summary>
    public virtual bool IsFlowing => true;

    /// <summary>A read of the caller's stream that goes on after its block has been given, if any.</summary>
    public virtual Task? Unfinished => null;

    /// <summary>
    /// Gives a block that will not change, or an empty one at the end. It is done on return if the source cannot stall,
    /// <paramref name="isAsync"/> is false, and the token cannot be cancelled.
    /// </summary>
    public abstract ValueTask<TextBlock> ReadAsync(int maxBytes, bool isAsync, CancellationToken cancellation);

    /// <summary>Passes over a whole block, if any thread can read that later.</summary>
    public virtual InputBlock? TryReserve(int bytes) => null;

    /// <summary>Before the first read: passes over some bytes, if that needs no reading.</summary>
    public virtual bool TrySkip(long bytes) => false;
}
