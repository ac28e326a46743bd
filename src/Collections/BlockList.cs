using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// A list of plain structs in blocks that the collector neither scans nor moves. Growing copies nothing beyond the first block,
/// which starts small. <see cref="Release"/> hands the blocks to the next list, which then pays for no fresh pages.
/// </summary>
internal sealed class BlockList<T>(Budget budget)
    where T : unmanaged
{
    private const int Shift = BlockPool<T>.Shift;
    private const int BlockLength = 1 << Shift;
    private const int Mask = BlockLength - 1;

    private T[][] _blocks = [];
    private T[] _last = [];
    private int _lastStart;
    private long _bytes;

    public int Count { get; private set; }

    /// <summary>The memory that it holds.</summary>
    public long Bytes => _bytes;

    public bool IsReleased { get; private set; }

    /// <summary>Where the next elements can be written without growing. It may be empty.</summary>
    public Span<T> Room => _last.AsSpan(Count - _lastStart);

    public ref T this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref _blocks[index >> Shift][index & Mask];
    }

    /// <summary>The elements that it has now, for loops that follow indexes from one to the next and wait on every load.</summary>
    public View Snapshot => new(_blocks);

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

    public void AddRange(ReadOnlySpan<T> elements)
    {
        while (!elements.IsEmpty)
        {
            Span<T> added = AppendSome(elements.Length);
            elements[..added.Length].CopyTo(added);
            elements = elements[added.Length..];
        }
    }

    /// <summary>Adds at least one element and at most <paramref name="count"/>, for the caller to fill in whole.</summary>
    public Span<T> AppendSome(int count)
    {
        if (Room.IsEmpty)
            Grow();
        Span<T> added = Room[..Math.Min(count, Room.Length)];
        Count += added.Length;
        return added;
    }

    /// <summary>Adds the first elements of <see cref="Room"/>, which the caller has filled in.</summary>
    public void Advance(int count) => Count += count;

    /// <summary>The elements from an index on, up to a count or to the end of their block.</summary>
    public ReadOnlySpan<T> SomeFrom(int index, int count) => Snapshot.SomeFrom(index, count);

    /// <summary>A list of the same elements that takes no more memory than they need, and is left to the collector.</summary>
    public BlockList<T> Compact()
    {
        var copy = new BlockList<T>(Budget.Unlimited) { _blocks = new T[(Count + Mask) >> Shift][], Count = Count };
        copy._bytes = (long)Count * Unsafe.SizeOf<T>();
        for (int block = 0; block < copy._blocks.Length; block++)
            copy._blocks[block] = SomeFrom(block << Shift, Count - (block << Shift)).ToArray();
        return copy;
    }

    /// <summary>Forgets the elements, and keeps at most the first block.</summary>
    public void Clear() => Truncate(0);

    /// <summary>Forgets the elements from an index on, and the blocks that only they needed.</summary>
    public void Truncate(int count)
    {
        int last = Math.Max(0, count - 1) >> Shift;
        ReturnBlocks(from: last + 1);
        _last = _blocks.Length > 0 ? _blocks[last] : [];
        _lastStart = last << Shift;
        Count = count;
    }

    /// <summary>Gives up the unused end of the last block if that is much of the whole, for a list that will not grow any more.</summary>
    public void Trim()
    {
        if (_lastStart + _last.Length - Count <= Count / 2)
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
        Grow();
        return ref Append();
    }

    private void Grow()
    {
        ObjectDisposedException.ThrowIf(IsReleased, this);
        if (Count < BlockLength)
        {
            int length = Count < BlockLength / 16 ? Math.Max(4, Count * 4) : BlockLength;
            Charge(length - _last.Length);
            T[] larger = length == BlockLength ? BlockPool<T>.Rent() : GC.AllocateUninitializedArray<T>(length);
            _last.CopyTo(larger, 0);
            _last = larger;
        }
        else
        {
            if (Count > int.MaxValue - BlockLength)
                throw budget.TooManyParts();
            Charge(BlockLength);
            _last = BlockPool<T>.Rent();
            _lastStart = Count;
        }
        if (_lastStart >> Shift == _blocks.Length)
            Array.Resize(ref _blocks, Math.Max(1, _blocks.Length * 2));
        _blocks[_lastStart >> Shift] = _last;
    }

    private void Charge(int elements)
    {
        budget.Charge((long)elements * Unsafe.SizeOf<T>());
        _bytes += (long)elements * Unsafe.SizeOf<T>();
    }

    private void ReturnBlocks(int from)
    {
        for (int i = from; i < _blocks.Length && _blocks[i] is { } block; i++)
        {
            _blocks[i] = null!;
            Charge(-block.Length);
            if (block.Length == BlockLength)
                BlockPool<T>.Return(block);
        }
    }

    internal readonly struct View(T[][] blocks)
    {
        public ref T this[int index]
        {
            [MethodImpl(MethodImplOptions.AggressiveInlining)]
            get => ref blocks[index >> Shift][index & Mask];
        }

        /// <inheritdoc cref="BlockList{T}.SomeFrom"/>
        public ReadOnlySpan<T> SomeFrom(int index, int count) =>
            blocks[index >> Shift].AsSpan(index & Mask, Math.Min(count, BlockLength - (index & Mask)));
    }
}
