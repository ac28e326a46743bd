using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Strands;

/// <summary>
/// The part of an input that is in memory, as a row of blocks: it grows at the end, and a stream gives up its start.
/// A <em>position</em> counts bytes from the start of the whole input. An <em>offset</em> is what users see: the same, but in chars
/// where they gave chars. Once it has stopped changing, any number of threads may read it.
/// </summary>
internal sealed class SourceText
{
    private const int CopyBlockBytes = 1 << 16;

    private List<(long Start, TextBlock Text)> _blocks = new(1);
    private LineMap? _lines;
    private SourceText? _preserved;

    // Small appends fill this array, of which the last block is the used part.
    private byte[] _open = [];
    private int _openLength;

    public SourceText(TextCodec codec, string? path = null, long start = 0)
    {
        Codec = codec;
        Path = path;
        Start = End = FirstCharacter = start;
    }

    /// <summary>Set for good before any character is read.</summary>
    public TextCodec Codec { get; set; }

    public string? Path { get; }

    /// <summary>The position after the byte order mark.</summary>
    public long FirstCharacter { get; set; }

    /// <summary>The first position still in memory.</summary>
    public long Start { get; private set; }

    public long End { get; private set; }

    /// <summary>The offset of position 0, for an input that is part of a larger one.</summary>
    public long BaseOffset { get; init; }

    /// <summary>The line and column of the first character.</summary>
    public (long Line, long Column) BasePlace { get; init; } = (1, 1);

    /// <summary>It was cut from an input, so what comes before its start is not known.</summary>
    public bool IsFragment { get; init; }

    /// <summary>Null unless skipped text is kept.</summary>
    public TriviaLog? Trivia { get; set; }

    /// <summary>The size of its blocks that end after a position.</summary>
    public long BytesHeldFrom(long position) => _blocks.Sum(block => block.Start + block.Text.Length > position ? block.Text.Length : 0L);

    /// <summary>
    /// For a view, or a fragment that is parsed ahead: the whole text, once that has come so far, since only it knows the lines.
    /// </summary>
    public StrongBox<SourceText>? LinesFrom { get; init; }

    private LineMap Lines => LinesFrom?.Value?.Lines ?? _lines
        ?? LazyInitializer.EnsureInitialized(
            ref _lines, () => new(this, new LineMark(FirstCharacter, BasePlace.Line, BasePlace.Column, false)));

    public static SourceText Of(string text, string? path = null)
    {
        var source = new SourceText(TextCodec.Chars, path);
        source.Append(new TextBlock(text.AsMemory()));
        return source;
    }

    /// <summary>
    /// For an empty text: has it begin at the last of some places. The others can be located, as if the text there had been discarded.
    /// </summary>
    public void StartAt(LineMark[] marks)
    {
        Start = End = marks[^1].Position;
        _lines = new LineMap(this, marks);
    }

    /// <summary>Makes it a whole input of one block, whose first character is at a position.</summary>
    public void Replace(TextCodec codec, TextBlock block, int firstCharacter)
    {
        (Codec, FirstCharacter, End, _lines) = (codec, firstCharacter, 0, null);
        _blocks.Clear();
        Append(block);
    }

    /// <summary>An empty text that is to <see cref="Show"/> this one.</summary>
    public SourceText NewView() => new(Codec, Path) { BaseOffset = BaseOffset, LinesFrom = new(this), _blocks = _blocks };

    /// <summary>For a view: makes it the text as that is now, but ending at a position at the latest.</summary>
    public void Show(long end)
    {
        SourceText whole = LinesFrom!.Value!;
        (Codec, FirstCharacter, Start, End) = (whole.Codec, whole.FirstCharacter, whole.Start, Math.Min(end, whole.End));
    }

    /// <summary>Adds a block that will never change.</summary>
    public void Append(TextBlock block)
    {
        if (block.Length == 0)
            return;
        _blocks.Add((End, block));
        End += block.Length;
        _openLength = _open.Length;
    }

    public void AppendCopy(ReadOnlySpan<byte> bytes)
    {
        if (bytes.Length > _open.Length - _openLength)
        {
            _open = GC.AllocateUninitializedArray<byte>((int)Math.Max(bytes.Length, Math.Clamp(End - Start, 256, CopyBlockBytes)));
            _openLength = 0;
            _blocks.Add((End, default));
        }
        else if (bytes.IsEmpty)
        {
            return;
        }
        bytes.CopyTo(_open.AsSpan(_openLength));
        _openLength += bytes.Length;
        _blocks[^1] = (_blocks[^1].Start, new TextBlock(_open.AsMemory(0, _openLength)));
        End += bytes.Length;
    }

    /// <summary>The bytes from <paramref name="position"/> to the end of its block; empty at <see cref="End"/>.</summary>
    public ReadOnlySpan<byte> SpanAt(long position)
    {
        if (position >= End)
            return default;
        ref (long Start, TextBlock Text) block = ref CollectionsMarshal.AsSpan(_blocks)[BlockAt(position)];
        return block.Text.Span[(int)(position - block.Start)..(int)Math.Min(block.Text.Length, End - block.Start)];
    }

    /// <summary>The bytes between two positions: in place if one block holds them, else a copy.</summary>
    public ReadOnlySpan<byte> Slice(long start, long end)
    {
        int length = checked((int)(end - start));
        if (start < Start && _preserved is { } kept && length > 0)
            return kept.Slice(start, end);
        ReadOnlySpan<byte> first = length == 0 ? default : SpanAt(start);
        if (length <= first.Length)
            return first[..length];
        byte[] copy = GC.AllocateUninitializedArray<byte>(length);
        CopyTo(start, copy);
        return copy;
    }

    /// <summary>As <see cref="TextCodec.Decode"/>, for a character that may lie across blocks.</summary>
    public int Decode(long position, out int codePoint)
    {
        ReadOnlySpan<byte> bytes = SpanAt(position);
        if (bytes.Length >= TextCodec.MaxCharacterBytes)
            return Codec.Decode(bytes, out codePoint);
        Span<byte> joined = stackalloc byte[(int)Math.Clamp(End - position, 0, TextCodec.MaxCharacterBytes)];
        CopyTo(position, joined);
        return Codec.Decode(joined, out codePoint);
    }

    /// <summary>
    /// Reads the character that ends at a position, or gives -1 at the start of the input. Says false if it is not known.
    /// </summary>
    public bool TryDecodeBefore(long position, out int codePoint, out int length)
    {
        codePoint = -1;
        length = 0;
        if (!IsFragment && position == FirstCharacter)
            return true;
        if (!Codec.CanReadBackwards)
        {
            for (long start = IsFragment ? position : CharacterStartBefore(position - 1); start < position; start += Math.Max(1, length))
                length = Decode(start, out codePoint);
            return length > 0;
        }
        for (length = Codec.UnitBytes; length <= TextCodec.MaxCharacterBytes && position - length >= Start; length += Codec.UnitBytes)
        {
            // A fragment cannot tell a byte order mark from a character.
            if (Decode(position - length, out codePoint) == length)
                return !IsFragment || codePoint != 0xFEFF;
        }

        // A token from the caller may end in bytes that are no character.
        codePoint = Rune.ReplacementChar.Value;
        length = Codec.UnitBytes;
        return !IsFragment;
    }

    public string GetString(long start, long end) => Codec.Encoding.GetString(Slice(start, end));

    /// <summary>As <see cref="GetString"/>, and quicker, for text that has been lexed and so is whole and valid characters.</summary>
    public string GetValidString(long start, long end)
    {
        ReadOnlySpan<byte> bytes = Slice(start, end);
        if (Codec is { HasAsciiUnits: true, UnitBytes: 2 })
            return new string(MemoryMarshal.Cast<byte, char>(bytes));
        return Codec.HasAsciiUnits && Ascii.IsValid(bytes)
            ? string.Create(bytes.Length, bytes, static (chars, ascii) => Ascii.ToUtf16(ascii, chars, out _))
            : Codec.Encoding.GetString(bytes);
    }

    public long OffsetOf(long position) => (position >> Codec.OffsetShift) + BaseOffset;

    public SourceLocation Locate(long position)
    {
        if (position < Start && position >= _preserved?.Start && position <= _preserved.End)
            return _preserved.Locate(position);
        LineMark mark = Lines.Find(position);
        return new SourceLocation(Path, OffsetOf(position), mark.Line, mark.Column);
    }

    public LineMark MarkAt(long position) => Lines.Find(position);

    /// <summary>The start of a character, as late as is known and not after <paramref name="position"/>.</summary>
    public long CharacterStartBefore(long position) => Lines.Before(position).Position;

    /// <summary>As <see cref="CharacterStartBefore"/>, but it may be a block earlier, and is then known without reading that.</summary>
    public long RoughCharacterStartBefore(long position) => Lines.Before(position, LineMap.LongStride).Position;

    public void AddLines(LineCount count) => Lines.Add(count);

    /// <summary>A text of its own for the part between two positions, with its trivia and the same offsets, lines and columns.</summary>
    public SourceText Copy(long start, long end)
    {
        (start, end) = Trivia?.Around(start, end) ?? (start, end);
        var copy = new SourceText(Codec, Path, start) { BaseOffset = BaseOffset, Trivia = Trivia?.Copy(start, end) };
        copy.Append(new TextBlock(Slice(start, end).ToArray()));
        copy._lines = new LineMap(copy, Lines.Find(start));
        return copy;
    }

    public long? PreservedEnd => _preserved?.End;

    /// <summary>Keeps one span for <see cref="Slice"/> and <see cref="Locate"/>, whatever is discarded.</summary>
    public void Preserve(long start, long end) => _preserved = Copy(start, end);

    /// <summary>The text as it is now, for other threads to read up to a position while this one goes on changing.</summary>
    public SourceText Snapshot(long until)
    {
        var snapshot = new SourceText(Codec, Path, Start)
        {
            BaseOffset = BaseOffset,
            End = End,
            Trivia = Trivia?.Snapshot(),
            LinesFrom = LinesFrom,
        };
        snapshot._preserved = _preserved;
        snapshot._blocks.AddRange(_blocks);
        snapshot._lines = LinesFrom is null ? Lines.CopyFor(snapshot, until) : null;
        return snapshot;
    }

    /// <summary>Lets go of the blocks between a position and a character's start. No place there can be read or located any more.</summary>
    public void DiscardBetween(long start, long end)
    {
        int first = BlockAt(start) + 1;
        int count = BlockAt(end) - first;
        if (count <= 0)
            return;
        Lines.ForgetBetween(start, end);
        _blocks.RemoveRange(first, count);
    }

    /// <summary>
    /// Lets go of the blocks before one of those starts. The <paramref name="landmarks"/>, in rising order, can still be located.
    /// </summary>
    public void DiscardBefore(long position, IEnumerable<long> landmarks)
    {
        if (position <= Math.Max(Start, FirstCharacter) || position >= End)
            return;
        Lines.ForgetBefore(position, landmarks);
        Trivia?.DiscardBefore(position);
        int blocks = BlockAt(position);
        _blocks.RemoveRange(0, blocks);
        Start = position;
    }

    private void CopyTo(long position, Span<byte> destination)
    {
        while (!destination.IsEmpty)
        {
            ReadOnlySpan<byte> bytes = SpanAt(position);
            int length = Math.Min(bytes.Length, destination.Length);
            bytes[..length].CopyTo(destination);
            destination = destination[length..];
            position += length;
        }
    }

    private int BlockAt(long position)
    {
        Span<(long Start, TextBlock Text)> blocks = CollectionsMarshal.AsSpan(_blocks);
        if (position >= blocks[^1].Start)
            return blocks.Length - 1;
        int low = -1;
        for (int high = blocks.Length - 1; high - low > 1;)
        {
            int middle = (low + high) >> 1;
            (low, high) = blocks[middle].Start <= position ? (middle, high) : (low, middle);
        }
        return low;
    }
}
