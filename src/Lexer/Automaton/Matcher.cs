using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace Strands;

/// <summary>
/// The rows from which a <see cref="Matcher"/> matches the body of a look-ahead, and goes on after that is found or is not.
/// </summary>
internal sealed record LookAheadRows(int Body, int IfFound, int IfNotFound);

/// <summary>
/// The cached moves of the <see cref="Dfa"/>, laid out for speed. It runs until no token can go on, without regard to what the parser
/// can use. Only the automaton writes to it, and whatever a reader sees of that is right, so readers need no lock. To grow, it makes a
/// larger copy.
/// </summary>
internal sealed class Matcher
{
    // A row is a state: the ASCII characters on which it loops (a bitmap of four ints), then a cell for each class. A positive cell is
    // the start of its target's row. Any other is the negation of twice a number: plus one, of a row that loops; else, of the accept
    // set or the look-ahead with which the match stops. So a move that is not known yet stops it with set 0, as the whole of row 0 does.
    private const int FirstCell = 4;

    // A longer look-ahead needs the runner's memo.
    private const int MaxLookAhead = 64;

    private readonly Alphabet _alphabet;
    private readonly int[] _asciiColumns = new int[128];
    private int[] _rows;
    private int[] _startRows;
    private Dictionary<object, int> _numbers = [];
    private LookAheadRows?[] _lookAheads = new LookAheadRows[32];
    private int _used;

    public Matcher(Alphabet alphabet, int starts)
    {
        _alphabet = alphabet;
        _used = Width;
        _rows = new int[32 * Width];
        _startRows = new int[starts];
        AcceptSets[0] = AcceptSet.Empty;
        for (int ascii = 0; ascii < _asciiColumns.Length; ascii++)
            _asciiColumns[ascii] = FirstCell + alphabet.ClassOf(ascii);
    }

    /// <summary>By the numbers that <see cref="Match"/> gives; null for a look-ahead. An empty set may follow a shorter match.</summary>
    public AcceptSet?[] AcceptSets { get; private set; } = new AcceptSet[32];

    /// <summary>By the same numbers, what the scanner's loop needs. It fills them in as it meets them.</summary>
    public QuickLeaf[] Leaves { get; private set; } = new QuickLeaf[32];

    private int Width => FirstCell + _alphabet.ClassCount;

    /// <summary>For a <see cref="Dfa.StartIndex"/>.</summary>
    public int StartRow(int index) => _startRows is var rows && (uint)index < (uint)rows.Length ? rows[index] : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static uint UnitAt<TUnit>(ReadOnlySpan<TUnit> units, int index)
        where TUnit : unmanaged =>
        typeof(TUnit) == typeof(byte) ? Unsafe.BitCast<TUnit, byte>(units[index]) : Unsafe.BitCast<TUnit, char>(units[index]);

    public Matcher WithStarts(int starts)
    {
        Matcher matcher = Copy(_rows.Length, AcceptSets.Length);
        Array.Resize(ref matcher._startRows, starts);
        return matcher;
    }

    public void SetStart(int index, int row) => _startRows[index] = row;

    /// <summary>This or a larger copy, with one more row.</summary>
    public Matcher WithRow(out int row)
    {
        Matcher matcher = _used + Width <= _rows.Length ? this : Copy(2 * _rows.Length, AcceptSets.Length);
        row = matcher._used;
        matcher._used += Width;
        return matcher;
    }

    /// <summary>This or a larger copy, in which a match stops before a class.</summary>
    public Matcher WithStop(CachedState from, int @class, AcceptSet matches) => WithNumber(from, @class, matches);

    /// <summary>This or a larger copy, in which a match must look ahead before a class.</summary>
    public Matcher WithLookAhead(CachedState from, int @class, LookAheadRows rows) => WithNumber(from, @class, rows);

    public void SetMove(CachedState from, int @class, CachedState to)
    {
        Span<byte> loop = MemoryMarshal.AsBytes(_rows.AsSpan(to.Row, FirstCell));
        for (int ascii = 0; from == to && ascii < _asciiColumns.Length; ascii++)
            loop[ascii & 15] |= (byte)(_asciiColumns[ascii] == FirstCell + @class ? 1 << (ascii >> 4) : 0);
        if (to.Sources is { } sources && loop.ContainsAnyExcept((byte)0))
        {
            sources.ForEach(source => _rows[source] = -((2 * to.Row) + 1));
            to.Sources = null;
        }
        int cell = from.Row + FirstCell + @class;
        to.Sources?.Add(cell);
        _rows[cell] = to.Sources is null ? -((2 * to.Row) + 1) : to.Row;
    }

    /// <summary>
    /// Gives the index at which the automaton stops, and the number of the accept set there. That is 0 as well where the text
    /// runs out or is not valid, or a move is not known. The units are bytes, or chars for UTF-16;
    /// those below <paramref name="asciiLimit"/> stand for themselves.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Match<TUnit>(ReadOnlySpan<TUnit> units, int index, int row, TextCodec codec, uint asciiLimit, out int acceptSet)
        where TUnit : unmanaged
    {
        // Every row and column comes from the table itself, so these reads need no bounds checks.
        ref int rows = ref MemoryMarshal.GetArrayDataReference(_rows);
        ref int asciiColumns = ref MemoryMarshal.GetArrayDataReference(_asciiColumns);
        while ((uint)index < (uint)units.Length)
        {
            uint unit = UnitAt(units, index);
            int next;
            if (unit >= asciiLimit)
            {
                (next, int length) = RunDecoding(row, MemoryMarshal.AsBytes(units[index..]), codec, asciiLimit);
                index += length / Unsafe.SizeOf<TUnit>();
                row = next;
                if (next > 0)
                    continue;
                acceptSet = -next >> 1;
                return index;
            }

            next = Unsafe.Add(ref rows, (uint)(row + Unsafe.Add(ref asciiColumns, unit)));
            if (next > 0)
            {
                index++;
                row = next;
                continue;
            }
            row = -next >> 1;
            if ((next & 1) == 0)
            {
                acceptSet = row;
                return index;
            }
            index = SkipLoop(units, index + 1, Vector128.LoadUnsafe(ref rows, (uint)row).AsByte());
        }
        acceptSet = 0;
        return index;
    }

    /// <summary>Goes on with a match that has stopped at a look-ahead, as far as the tables know the answers.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public (int End, int AcceptSet) MatchPastLookAhead<TUnit>(
        ReadOnlySpan<TUnit> units, int index, TextCodec codec, uint asciiLimit, int acceptSet)
        where TUnit : unmanaged
    {
        while (_lookAheads[acceptSet] is { } rows)
        {
            Match(units[..Math.Min(units.Length, index + MaxLookAhead)], index, rows.Body, codec, asciiLimit, out int answer);
            if (answer == 0 || AcceptSets[answer] is not { } found)
                break;
            index = Match(units, index, found == AcceptSet.Empty ? rows.IfNotFound : rows.IfFound, codec, asciiLimit, out acceptSet);
        }
        return (index, acceptSet);
    }

    private Matcher WithNumber(CachedState from, int @class, object stop)
    {
        _numbers.TryAdd(stop, _numbers.Count + 1);
        int number = _numbers[stop];
        Matcher matcher = number < AcceptSets.Length ? this : Copy(_rows.Length, 2 * number);
        (matcher.AcceptSets[number], matcher._lookAheads[number]) = (stop as AcceptSet, stop as LookAheadRows);
        Volatile.Write(ref matcher._rows[from.Row + FirstCell + @class], -2 * number);
        return matcher;
    }

    private Matcher Copy(int cells, int acceptSets)
    {
        var copy = new Matcher(_alphabet, 0)
        {
            _rows = new int[cells],
            _startRows = [.. _startRows],
            _numbers = _numbers,
            _used = _used,
            AcceptSets = new AcceptSet[acceptSets],
            Leaves = new QuickLeaf[acceptSets],
            _lookAheads = new LookAheadRows[acceptSets],
        };
        Array.Copy(_rows, copy._rows, _used);
        Array.Copy(AcceptSets, copy.AcceptSets, AcceptSets.Length);
        Array.Copy(_lookAheads, copy._lookAheads, _lookAheads.Length);
        return copy;
    }

    /// <summary>
    /// Goes on over characters that have to be decoded. Gives the row that it has come to, or else the cell that stopped it.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int RowOrStop, int Length) RunDecoding(int row, ReadOnlySpan<byte> bytes, TextCodec codec, uint asciiLimit)
    {
        int index = 0;
        do
        {
            int length = codec.Decode(bytes[index..], out int codePoint);
            if (length <= 0)
                return (0, index);
            int next = _rows[row + FirstCell + _alphabet.ClassOf(codePoint)];

            // Mostly the state loops. Saying so with a branch spares the next character the wait for this one's look-up.
            if (next != -((2 * row) + 1))
            {
                if (next <= 0 && (next & 1) == 0)
                    return (next, index);
                row = next > 0 ? next : -next >> 1;
            }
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
