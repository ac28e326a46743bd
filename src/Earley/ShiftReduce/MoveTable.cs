using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>An entry of a <see cref="MoveTable"/>: a shift, a reduction that the stack's inner loop can do, or neither.</summary>
internal struct LrMove
{
    public const int MaxLength = byte.MaxValue;
    public const int MaxSymbols = 1 << 23;

    private const int DirectBit = 1;
    private const int WrapsBit = 2;
    private const int KindShift = 2;

    /// <summary>The state plus the column; 0 while the entry is free. It is written last.</summary>
    public int Key;

    // For a shift, a state. For a reduction, the complement of a state if it is direct, or else of a symbol and a length. Otherwise 0.
    private int _action;
    private int _kindAndBits;

    public readonly bool IsShift => _action > 0;

    public readonly bool IsReduction => _action < 0;

    public readonly int State => _action;

    /// <summary>Whether the reduction is of one row, and leads to a <see cref="Target"/> whatever lies beneath.</summary>
    public readonly bool IsDirect => (_kindAndBits & DirectBit) != 0;

    public readonly int Target => ~_action;

    /// <summary>The column of the symbol that a reduction completes.</summary>
    public readonly int Column => ~_action >> 8;

    public readonly int Length => (byte)~_action;

    /// <summary>Whether the reduction has <see cref="Reduction.Wrappers"/>.</summary>
    public readonly bool Wraps => (_kindAndBits & WrapsBit) != 0;

    /// <summary>The kind of the leaf or the node that it makes; negative if the children of a reduction take its place.</summary>
    public readonly int Kind => _kindAndBits >> KindShift;

    /// <summary>In the column of a token, the number of its <see cref="LrChoices"/>.</summary>
    public int Choices { get; init; }

    public static LrMove Shift(int state, int kind) => new() { _action = state, _kindAndBits = kind << KindShift };

    /// <summary>The target is none unless the reduction is direct. Only a direct one may have wrappers.</summary>
    public static LrMove Reduce(Reduction reduction, int target) => new()
    {
        _action = ~(target != LrAutomaton.NoState ? target : (reduction.Symbol.Index << 8) | reduction.Length),
        _kindAndBits = (reduction.Kind << KindShift) | (reduction.Wrappers.Length > 0 ? WrapsBit : 0)
            | (target != LrAutomaton.NoState ? DirectBit : 0),
    };
}

/// <summary>
/// The moves that have been worked out, in a hash table whose size goes by their number and not by the grammar's. The key is its own
/// hash, so for a small grammar it is a plain table with a row for each state. One thread may add to it while others read.
/// </summary>
internal sealed class MoveTable
{
    private const int PlainTableSlots = 1 << 13;
    private const int ProbeStep = 0x3D4D51CB;

    private static LrMove s_unknown;

    // In the order in which they came. The first are likely to be the most used, so they keep the first choice of slot.
    private readonly List<LrMove> _moves = [];
    private LrMove[] _slots = new LrMove[64];

    /// <summary>A reader may keep these for a while: they only lack the latest moves.</summary>
    public LrMove[] Slots => Volatile.Read(ref _slots);

    public long Bytes => (long)(_slots.Length + _moves.Capacity) * Unsafe.SizeOf<LrMove>();

    public ref readonly LrMove this[int key]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            LrMove[] slots = Slots;
            return ref Find(ref MemoryMarshal.GetArrayDataReference(slots), slots.Length - 1, key);
        }
    }

    /// <summary>Gives the default move for a key that is not there. The mask is one less than the number of slots.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ref readonly LrMove Find(ref LrMove slots, int mask, int key)
    {
        ref LrMove slot = ref Unsafe.Add(ref slots, (uint)(key & mask));
        for (int index = key, found; (found = Volatile.Read(ref slot.Key)) != key; slot = ref Unsafe.Add(ref slots, (uint)(index & mask)))
        {
            if (found == 0)
                return ref s_unknown;
            index += ProbeStep;
        }
        return ref slot;
    }

    public void Add(int key, LrMove move)
    {
        _moves.Add(move with { Key = key });
        int wanted = Math.Max(4 * _moves.Count, Math.Min(key + 1, PlainTableSlots));
        if (wanted <= _slots.Length)
        {
            Put(_slots, _moves[^1]);
            return;
        }
        var larger = new LrMove[BitOperations.RoundUpToPowerOf2((uint)wanted)];
        _moves.ForEach(each => Put(larger, each));
        Volatile.Write(ref _slots, larger);
    }

    private static void Put(LrMove[] slots, LrMove move)
    {
        int index = move.Key;
        while (slots[index & (slots.Length - 1)].Key != 0)
            index += ProbeStep;
        ref LrMove slot = ref slots[index & (slots.Length - 1)];
        slot = move with { Key = 0 };
        Volatile.Write(ref slot.Key, move.Key);
    }
}
