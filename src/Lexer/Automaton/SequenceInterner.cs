using System.Runtime.InteropServices;

namespace Strands;

/// <summary>Numbers distinct sequences of integers from 0, in the order in which they come. It keeps no object for each.</summary>
internal sealed class SequenceInterner
{
    private readonly List<int> _items = [];
    private readonly List<int> _starts = [0];
    private readonly List<int> _hashes = [];

    // Open addressing, at most half full. A slot holds a number plus one, or 0 if it is free.
    private int[] _slots = new int[64];

    public int Count => _hashes.Count;

    public ReadOnlySpan<int> this[int number] => CollectionsMarshal.AsSpan(_items)[_starts[number].._starts[number + 1]];

    public int Intern(ReadOnlySpan<int> sequence)
    {
        int hash = HashOf(sequence);
        int slot = hash & (_slots.Length - 1);
        for (; _slots[slot] != 0; slot = (slot + 1) & (_slots.Length - 1))
        {
            int number = _slots[slot] - 1;
            if (_hashes[number] == hash && this[number].SequenceEqual(sequence))
                return number;
        }
        _items.AddRange(sequence);
        _starts.Add(_items.Count);
        _hashes.Add(hash);
        _slots[slot] = Count;
        if (2 * Count > _slots.Length)
            Grow();
        return Count - 1;
    }

    private static int HashOf(ReadOnlySpan<int> sequence)
    {
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(sequence));
        return hash.ToHashCode();
    }

    private void Grow()
    {
        _slots = new int[2 * _slots.Length];
        for (int number = 0; number < Count; number++)
        {
            int slot = _hashes[number] & (_slots.Length - 1);
            while (_slots[slot] != 0)
                slot = (slot + 1) & (_slots.Length - 1);
            _slots[slot] = number + 1;
        }
    }
}
