using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// Finds the node of an item in the Earley set being built. A dotted rule nearly always has one origin there, so the first
/// is kept in a slot of its own and only the rest are hashed. Entries carry the number of their set, so nothing is ever cleared.
/// </summary>
internal sealed class ItemTable(int dottedRules)
{
    private readonly Entry[] _firsts = new Entry[dottedRules];
    private Entry[] _others = new Entry[16];
    private int _otherCount;
    private int _set;

    public long Bytes => (long)_others.Length * Unsafe.SizeOf<Entry>();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void BeginSet()
    {
        _otherCount = 0;
        if (++_set == int.MaxValue)
            Clear();
    }

    /// <summary>
    /// Records <paramref name="node"/> for a new item and says true, or else gives the item's own in <paramref name="existing"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryAdd(int identity, int origin, int node, out int existing)
    {
        ref Entry entry = ref _firsts[identity];
        if (entry.Set != _set)
        {
            (entry.Set, entry.Origin, entry.Node) = (_set, origin, node);
            existing = 0;
            return true;
        }
        existing = entry.Origin == origin ? entry.Node : FindOrAdd(identity, origin, node);
        return existing == int.MinValue;
    }

    /// <summary>Gives the item's node, or <see cref="int.MinValue"/> if it is new.</summary>
    private int FindOrAdd(int identity, int origin, int node)
    {
        ref Entry entry = ref Find(identity, origin);
        if (entry.Set == _set)
            return entry.Node;
        entry = new Entry { Set = _set, Identity = identity, Origin = origin, Node = node };
        if (++_otherCount > _others.Length / 4)
        {
            Entry[] old = _others;
            _others = new Entry[old.Length * 2];
            foreach (Entry moved in old)
            {
                if (moved.Set == _set)
                    Find(moved.Identity, moved.Origin) = moved;
            }
        }
        return int.MinValue;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref Entry Find(int identity, int origin)
    {
        for (int index = (int)((((ulong)(uint)identity << 32) | (uint)origin) * 0x9E3779B97F4A7C15 >> 33); ; index++)
        {
            ref Entry entry = ref _others[index & (_others.Length - 1)];
            if (entry.Set != _set || (entry.Origin == origin && entry.Identity == identity))
                return ref entry;
        }
    }

    private void Clear()
    {
        Array.Clear(_firsts);
        Array.Clear(_others);
        _set = 1;
    }

    private struct Entry
    {
        public int Set;
        public int Identity;
        public int Origin;
        public int Node;
    }
}
