namespace Strands;

/// <summary>
/// The input in blocks that end at fixed positions, so that two workers that read the same place stand at the same token there. It sums the
/// bytes of one range as they go by.
/// </summary>
internal sealed class RangeSource(RangeFile input, RangePlan plan, int range) : BlockSource
{
    private readonly long _end = plan.StartOf(range + 1);
    private long _position;
    private long _summed = plan.StartOf(range);
    private uint _checksum;

    // A local or shared file keeps nobody waiting for long, and the parse looks at its token between blocks.
    public override bool IsInMemory => true;

    public override bool TrySkip(long bytes)
    {
        SumUntil(_position = bytes);
        return true;
    }

    public override ValueTask<TextBlock> ReadAsync(int maxBytes, bool isAsync, CancellationToken cancellation)
    {
        long end = Math.Min(plan.Length, ((_position / plan.StepBytes) + 1) * plan.StepBytes);
        byte[] block = input.Read(_position, (int)(end - _position));
        Sum(block, _position);
        _position = end;
        return new(new TextBlock(block));
    }

    /// <summary>Reads what is left of the range, and gives its checksum.</summary>
    public uint Finish()
    {
        SumUntil(_end);
        return _checksum;
    }

    private void SumUntil(long position)
    {
        position = Math.Clamp(position, _summed, _end);
        _checksum = input.Sum(_summed, position, _checksum);
        _summed = position;
    }

    private void Sum(byte[] block, long start)
    {
        long end = Math.Min(_end, start + block.Length);
        if (_summed >= end)
            return;
        _checksum = StoredFormat.Checksum(_checksum, block.AsSpan((int)(_summed - start)..(int)(end - start)));
        _summed = end;
    }
}
