using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Strands;

/// <summary>The automaton laid out for speed. It runs until no token can go on, without regard to what the parser can use.</summary>
internal sealed class Matcher
{
    // A row is a state: its accept set, the ASCII characters on which it loops (a bitmap of four ints), then a transition for each
    // class. A transition is the start of its target's row, negated if the target loops. The dead state's row starts at 0.
    private const int LoopColumn = 1;
    private const int FirstTransition = 5;

    private readonly Dfa _dfa;
    private readonly int[] _rows;
    private readonly int _startRow;
    private readonly int[] _asciiColumns = new int[128];

    public Matcher(Dfa dfa)
    {
        _dfa = dfa;
        int width = FirstTransition + dfa.ClassCount;
        _startRow = Dfa.Start * width;
        _rows = new int[dfa.StateCount * width];
        for (int ascii = 0; ascii < _asciiColumns.Length; ascii++)
            _asciiColumns[ascii] = FirstTransition + dfa.ClassOf(ascii);

        for (int state = Dfa.Start; state < dfa.StateCount; state++)
        {
            _rows[state * width] = dfa.AcceptSetOf[state];
            ReadOnlySpan<int> transitions = dfa.Transitions.AsSpan(state * dfa.ClassCount, dfa.ClassCount);
            Span<byte> loop = MemoryMarshal.AsBytes(_rows.AsSpan((state * width) + LoopColumn, 4));
            for (int ascii = transitions.Contains(state) ? 0 : 128; ascii < 128; ascii++)
                loop[ascii & 15] |= (byte)(transitions[dfa.ClassOf(ascii)] == state ? 1 << (ascii >> 4) : 0);
        }
        for (int i = dfa.ClassCount; i < dfa.Transitions.Length; i++)
        {
            int target = dfa.Transitions[i] * width;
            bool loops = target != 0 && _rows.AsSpan(target + LoopColumn, 4).ContainsAnyExcept(0);
            _rows[(i / dfa.ClassCount * width) + FirstTransition + (i % dfa.ClassCount)] = loops ? -target : target;
        }
    }

    /// <summary>
    /// Gives the index at which the automaton stops, and the accept set of the text up to there. That is 0 as well where the text
    /// runs out or is not valid. The units are bytes, or chars for UTF-16; those below <paramref name="asciiLimit"/> stand for themselves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Match<TUnit>(ReadOnlySpan<TUnit> units, int index, TextCodec codec, uint asciiLimit, out int acceptSet)
        where TUnit : unmanaged
    {
        // Every row and column comes from the table itself, so these reads need no bounds checks.
        ref int rows = ref MemoryMarshal.GetArrayDataReference(_rows);
        ref int asciiColumns = ref MemoryMarshal.GetArrayDataReference(_asciiColumns);
        int row = _startRow;
        while ((uint)index < (uint)units.Length)
        {
            uint unit = typeof(TUnit) == typeof(byte)
                ? Unsafe.BitCast<TUnit, byte>(units[index])
                : Unsafe.BitCast<TUnit, char>(units[index]);
            if (unit >= asciiLimit)
            {
                (row, int length) = RunDecoding(row, MemoryMarshal.AsBytes(units[index..]), codec, asciiLimit);
                index += length / Unsafe.SizeOf<TUnit>();
                if (row > 0)
                    continue;
                row = -row;
                goto Stopped;
            }

            int next = Unsafe.Add(ref rows, row + Unsafe.Add(ref asciiColumns, unit));
            if (next == 0)
                goto Stopped;
            index++;
            row = next;
            if (next < 0)
            {
                row = -next;
                index = SkipLoop(units, index, Vector128.LoadUnsafe(ref rows, (nuint)(row + LoopColumn)).AsByte());
            }
        }
        row = 0;

    Stopped:
        acceptSet = Unsafe.Add(ref rows, row);
        return index;
    }

    /// <summary>
    /// Goes on over characters that have to be decoded. The row that it gives is negated if the automaton has stopped,
    /// and is the dead state's if the text is cut off or not valid.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int Row, int Length) RunDecoding(int row, ReadOnlySpan<byte> bytes, TextCodec codec, uint asciiLimit)
    {
        int index = 0;
        do
        {
            int length = codec.Decode(bytes[index..], out int codePoint);
            if (length <= 0)
                return (0, index);
            int next = _rows[row + FirstTransition + _dfa.ClassOf(codePoint)];
            if (next == 0)
                return (-row, index);

            // Mostly the state loops. Saying so with a branch spares the next character the wait for this one's look-up.
            if (next != row && next != -row)
                row = Math.Abs(next);
            index += length;
        }
        while (index < bytes.Length && bytes[index] >= asciiLimit);
        return (row, index);
    }

    /// <summary>
    /// Passes the units on which a state loops, 16 at a time: the inside of a string, a comment, a name or white space.
    /// The low half of a unit picks a byte of the bitmap, and the high half a bit of it. This is inline, and not SearchValues,
    /// because most runs are shorter than one vector.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int SkipLoop<TUnit>(ReadOnlySpan<TUnit> units, int index, Vector128<byte> bitmap)
        where TUnit : unmanaged
    {
        for (; (Ssse3.IsSupported || AdvSimd.Arm64.IsSupported) && index <= units.Length - 16; index += 16)
        {
            ref TUnit first = ref Unsafe.Add(ref MemoryMarshal.GetReference(units), index);
            Vector128<byte> block = typeof(TUnit) == typeof(byte)
                ? Vector128.LoadUnsafe(ref Unsafe.As<TUnit, byte>(ref first))
                : Vector128.NarrowWithSaturation(
                    Vector128.LoadUnsafe(ref Unsafe.As<TUnit, ushort>(ref first)),
                    Vector128.LoadUnsafe(ref Unsafe.As<TUnit, ushort>(ref first), 8));
            Vector128<byte> bits = LookUp(Vector128.Create((byte)1, 2, 4, 8, 16, 32, 64, 128, 0, 0, 0, 0, 0, 0, 0, 0), block >>> 4);
            Vector128<byte> hits = LookUp(bitmap, block & Vector128.Create((byte)15)) & bits;
            uint stops = Vector128.Equals(hits, Vector128<byte>.Zero).ExtractMostSignificantBits();
            if (stops != 0)
                return index + (int)uint.TrailingZeroCount(stops);
        }
        return index;
    }

    /// <summary>The portable shuffle is a slow loop in code that was compiled ahead of time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector128<byte> LookUp(Vector128<byte> table, Vector128<byte> indexes) =>
        Ssse3.IsSupported ? Ssse3.Shuffle(table, indexes) : AdvSimd.Arm64.VectorTableLookup(table, indexes);
}
