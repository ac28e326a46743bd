using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// A list of plain structs in blocks that the collector neither scans nor moves. Growing copies nothing beyond the first block,
/// which starts small. <see cref="Release"/> hands the blocks to the next list, which then pays for no fresh pages.
/// </summary>
internal sealed class BlockList<T>(Budget budget)
    where T : unmanaged
{
    private const int Shift = 12;
    private const int BlockLength = 1 << Shift;
    private const int Mask = BlockLength - 1;

    // Each block is held weakly, so that a full collection takes back what no parse has asked for.
    private static readonly Stack<WeakReference<T[]>> Pool = new();

    private T[][] _blocks = [];
    private T[] _last = [];
    private int _lastStart;
    private long _bytes;

    public int Count { get; private set; }

    /// <summary>The memory that it holds.</summary>
    public long Bytes => _bytes;

    public bool IsReleased { get; private set; }

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _blocks[index >> Shift][index & Mask];
    }

    /// <summary>Adds an element, for the caller to fill in whole. Its index is the <see cref="Count"/> from before.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref T Append()
    {
        T[] last = _last;
        int index = Count - _lastStart;
        if ((uint)index >= (uint)last.Length)
            return ref GrowAndAppend();
        Count++;
        return ref last[index];
    }

    /// <summary>Forgets the elements, and keeps at most the first block.</summary>
    public void Clear()
    {
        ReturnBlocks(from: 1);
        _last = _blocks.Length > 0 ? _blocks[0] : [];
        _lastStart = Count = 0;
    }

    /// <summary>Gives up the unused end of the last block, for a list that will be kept and will not grow.</summary>
    public void Trim()
    {
        if (Count - _lastStart > _last.Length * 3 / 4 || _last.Length == 0)
            return;
        T[] used = _last[..(Count - _lastStart)];
        ReturnBlocks(from: _lastStart >> Shift);
        Charge(used.Length);
        _blocks[_lastStart >> Shift] = _last = used;
    }

    /// <summary>After this, no index is valid, so a stale one cannot read another list's data.</summary>
    public void Release()
    {
        IsReleased = true;
        ReturnBlocks(from: 0);
        _blocks = [];
        _last = [];
        _lastStart = Count = 0;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private ref T GrowAndAppend()
    {
        ObjectDisposedException.ThrowIf(IsReleased, this);
        if (Count < BlockLength)
        {
            int length = Count < BlockLength / 16 ? Math.Max(4, Count * 4) : BlockLength;
            Charge(length - _last.Length);
            T[] larger = length == BlockLength ? Rent() : GC.AllocateUninitializedArray<T>(length);
            _last.CopyTo(larger, 0);
            _last = larger;
        }
        else
        {
            if (Count > int.MaxValue - BlockLength)
                throw budget.TooManyParts();
            Charge(BlockLength);
            _last = Rent();
            _lastStart = Count;
        }
        if (_lastStart >> Shift == _blocks.Length)
            Array.Resize(ref _blocks, Math.Max(1, _blocks.Length * 2));
        _blocks[_lastStart >> Shift] = _last;
        return ref Append();
    }

    private void Charge(int elements)
    {
        budget.Charge((long)elements * Unsafe.SizeOf<T>());
        _bytes += (long)elements * Unsafe.SizeOf<T>();
    }

    private static T[] Rent()
    {
        lock (Pool)
        {
            while (Pool.TryPop(out WeakReference<T[]>? pooled))
            {
                if (pooled.TryGetTarget(out T[]? block))
                    return block;
            }
        }
        return GC.AllocateUninitializedArray<T>(BlockLength);
    }

    private void ReturnBlocks(int from)
    {
        for (int i = from; i < _blocks.Length && _blocks[i] is { } block; i++)
        {
            _blocks[i] = null!;
            Charge(-block.Length);
            if (block.Length != BlockLength)
                continue;
            lock (Pool)
                Pool.Push(new WeakReference<T[]>(block));
        }
    }
}
