using System.Buffers.Text;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace Strands;

/// <summary>
/// Writes nodes as UTF-8, as a <see cref="TreeWalker"/> comes to them. Most pieces are a few bytes long, so it makes room once for
/// a whole node, and then writes without checks.
/// </summary>
internal ref struct TreeWriter : ITreeVisitor
{
    // Deeper lines give their depth as a number, or else the output would be quadratic in it.
    private const int MaxIndent = 64;

    // Enough for all of a node but its opening and its text: the indentation or two offsets, the punctuation, and a short text.
    private const int RoomForNode = 256;
    private const int ShortText = 32;

    private readonly Tree _tree;
    private readonly TreeFormat _format;
    private readonly NodeSpelling?[] _spellings;
    private readonly OutputBuffer _output;
    private readonly bool _isUtf8;
    private Span<byte> _room;
    private int _used;
    private int _depth;
    private bool _isFirst = true;
    private DecimalCache _starts = new();
    private DecimalCache _ends = new();

    // The block of the text that the last token was in.
    private ReadOnlySpan<byte> _window;
    private long _windowStart;

    public TreeWriter(Tree tree, TreeFormat format, OutputBuffer output)
    {
        _tree = tree;
        _format = format;
        _spellings = NodeSpelling.CacheOf(tree.Vocabulary, format);
        _output = output;
        _room = output.Room;
        _used = output.Length;
        _isUtf8 = tree.Text?.Codec == TextCodec.Utf8;
    }

    /// <summary>It stops the walk once it holds more than this.</summary>
    public int MaxBytes { get; init; } = int.MaxValue;

    public readonly bool IsDone => _used > MaxBytes;

    private readonly ref byte Next => ref Unsafe.Add(ref MemoryMarshal.GetReference(_room), (uint)_used);

    /// <summary>Says where in a tree the next node is.</summary>
    public void MoveTo(int depth, bool isFirst)
    {
        _depth = depth;
        _isFirst = isFirst;
    }

    /// <summary>Ends a line, and begins another tree.</summary>
    public void EndLine()
    {
        Reserve(1);
        Put('\n');
        MoveTo(0, isFirst: true);
    }

    /// <summary>Leaves what it has written in the output.</summary>
    public readonly void Finish() => _output.Length = _used;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Leaf(TreePart part, int index, in TreeRow row, int kind)
    {
        if (kind == TreePart.EvaluatedKind)
            return;
        NodeSpelling spelling = row.IsWide && part.ValueOf(row) == RepairLog.Missing
            ? new NodeSpelling(_tree.Vocabulary.Kinds[kind], _format, isMissing: true)
            : _spellings[kind] ?? Spell(kind);
        long start = part.StartOf(row);
        long end = part.EndOf(row);
        ref byte next = ref Open(spelling, part, start, end);
        if (spelling.IsToken)
            next = ref PutText(ref next, new Node(part, index), start, end);
        Unsafe.WriteUnaligned(ref next, spelling.Closing);
        _used = IndexOf(ref next) + spelling.ClosingLength;
        _isFirst = false;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Enter(TreePart part, int index, in TreeRow row, int kind)
    {
        _used = IndexOf(ref Open(_spellings[kind] ?? Spell(kind), part, part.StartOf(row), part.EndOf(row)));
        _depth++;
        _isFirst = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Leave(TreePart part, int index, int kind)
    {
        NodeSpelling spelling = _spellings[kind] ?? Spell(kind);
        Reserve(sizeof(ushort));
        Unsafe.WriteUnaligned(ref Next, spelling.Closing);
        _used += spelling.ClosingLength;
        _depth--;
        _isFirst = false;
    }

    /// <summary>Writes all that comes before a node's text or children, and gives the place after it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref byte Open(NodeSpelling spelling, TreePart part, long start, long end)
    {
        byte[] opening = spelling.Opening;
        Reserve(RoomForNode + opening.Length);
        if (_format == TreeFormat.Indented)
            Indent();
        ref byte next = ref Next;
        next = (byte)(_format == TreeFormat.Json ? ',' : ' ');
        next = ref Unsafe.Add(ref next, (_format == TreeFormat.Json ? !_isFirst : _format == TreeFormat.SExpression && _depth > 0) ? 1 : 0);
        ref byte source = ref MemoryMarshal.GetArrayDataReference(opening);
        Unsafe.CopyBlockUnaligned(ref next, ref source, NodeSpelling.Padding);
        if (opening.Length > NodeSpelling.Padding)
            opening.CopyTo(MemoryMarshal.CreateSpan(ref next, opening.Length));
        next = ref Unsafe.Add(ref next, spelling.Length);
        if (_format != TreeFormat.Json)
            return ref next;

        next = ref Unsafe.Add(ref next, _starts.Write(part.OffsetOf(start), ref next));
        ",\"end\": "u8.CopyTo(MemoryMarshal.CreateSpan(ref next, 8));
        next = ref Unsafe.Add(ref next, 7);
        next = ref Unsafe.Add(ref next, _ends.Write(part.OffsetOf(end), ref next));
        spelling.Middle.StoreUnsafe(ref next);
        return ref Unsafe.Add(ref next, spelling.MiddleLength);
    }

    private readonly NodeSpelling Spell(int kind) => _spellings[kind] = new NodeSpelling(_tree.Vocabulary.Kinds[kind], _format);

    private readonly int IndexOf(ref byte next) => (int)Unsafe.ByteOffset(ref MemoryMarshal.GetReference(_room), ref next);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Indent()
    {
        if (_depth > 0)
            Put('\n');
        int width = 2 * Math.Min(_depth, MaxIndent);
        _room.Slice(_used, width).Fill((byte)' ');
        _used += width;
        if (_depth <= MaxIndent)
            return;
        Put('[');
        Utf8Formatter.TryFormat(_depth, _room[_used..], out int length);
        _used += length;
        Put(']');
        Put(' ');
    }

    /// <summary>Writes a token's text in quotes, and gives the place after it, where there is room for a closing.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ref byte PutText(ref byte next, Node token, long start, long end)
    {
        long inWindow = start - _windowStart;
        int length = (int)(end - start);
        if (length <= ShortText && inWindow >= 0 && inWindow <= _window.Length - ShortText)
        {
            ref byte source = ref Unsafe.Add(ref MemoryMarshal.GetReference(_window), (nint)inWindow);
            var low = Vector128.LoadUnsafe(ref source);
            var high = Vector128.LoadUnsafe(ref source, 16);
            ulong special = (SpecialsIn(low) | (SpecialsIn(high) << 16)) & ((1UL << length) - 1);
            if (special == 0)
            {
                next = (byte)'"';
                low.StoreUnsafe(ref next, 1);
                high.StoreUnsafe(ref next, 17);
                Unsafe.Add(ref next, length + 1) = (byte)'"';
                return ref Unsafe.Add(ref next, length + 2);
            }
        }
        _used = IndexOf(ref next);
        PutAnyText(token, start, end);
        Reserve(sizeof(ushort));
        return ref Next;
    }

    /// <summary>A bit for each byte that is not plain ASCII.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint SpecialsIn(Vector128<byte> text) =>
        (Vector128.GreaterThanOrEqual(text - Vector128.Create((byte)' '), Vector128.Create((byte)(0x7F - ' ')))
            | Vector128.Equals(text, Vector128.Create((byte)'"')) | Vector128.Equals(text, Vector128.Create((byte)'\\')))
        .ExtractMostSignificantBits();

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void PutAnyText(Node token, long start, long end)
    {
        // Text that was passed over may not be valid.
        if (_tree.Text is not { } text || token.IsError)
        {
            PutLong(Encoding.UTF8.GetBytes(JsonText.Quote(token.Text)));
            return;
        }
        Put('"');
        if (!_isUtf8)
        {
            PutTranscoded(text.Slice(start, end), text.Codec.Encoding);
        }
        else
        {
            if (start < _windowStart || end > _windowStart + _window.Length)
            {
                _windowStart = start;
                _window = text.SpanAt(start);
            }
            bool isInWindow = end <= _windowStart + _window.Length;
            PutEscaped(isInWindow ? _window[(int)(start - _windowStart)..(int)(end - _windowStart)] : text.Slice(start, end));
        }
        Reserve(1);
        Put('"');
    }

    private void PutTranscoded(ReadOnlySpan<byte> text, Encoding encoding)
    {
        const int MaxOnStack = 128;
        if (text.Length > MaxOnStack)
        {
            PutEscaped(Encoding.UTF8.GetBytes(encoding.GetString(text)));
            return;
        }
        Span<char> chars = stackalloc char[2 * MaxOnStack];
        Span<byte> bytes = stackalloc byte[6 * MaxOnStack];
        PutEscaped(bytes[..Encoding.UTF8.GetBytes(chars[..encoding.GetChars(text, chars)], bytes)]);
    }

    private void PutEscaped(scoped ReadOnlySpan<byte> text)
    {
        // Quotes are most of what is escaped, and stand at the ends of tokens, where no search is needed to find them.
        while (!text.IsEmpty)
        {
            int plain = text[0] == '"' ? 0 : text.IndexOfAny(JsonText.Suspects);
            if (plain != 0)
                PutLong(plain < 0 ? text : text[..plain]);
            if (plain < 0)
                return;
            text = text[plain..];
            Reserve(8);
            if (text[0] is (byte)'"' or (byte)'\\')
            {
                Put('\\');
                Put((char)text[0]);
                text = text[1..];
                continue;
            }
            Rune.DecodeFromUtf8(text, out Rune rune, out int length);
            if (JsonText.EscapeOf(rune.Value) is { } escape)
                _used += Encoding.UTF8.GetBytes(escape, _room[_used..]);
            else
                PutLong(text[..length]);
            text = text[length..];
        }
    }

    private void PutLong(scoped ReadOnlySpan<byte> bytes)
    {
        while (!bytes.IsEmpty)
        {
            int length = Math.Min(bytes.Length, OutputBuffer.SinkBytes / 2);
            Reserve(length + 1);
            bytes[..length].CopyTo(_room[_used..]);
            _used += length;
            bytes = bytes[length..];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(char ascii)
    {
        Next = (byte)ascii;
        _used++;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int bytes)
    {
        if (_room.Length - _used < bytes)
            MakeRoom(bytes);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void MakeRoom(int bytes)
    {
        Finish();
        _output.Reserve(bytes);
        _room = _output.Room;
        _used = _output.Length;
    }
}
