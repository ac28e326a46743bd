namespace Strands;

/// <summary>The text of a document, in blocks that later documents share. Each counts its lines once.</summary>
internal sealed class DocumentText
{
    private const int BlockChars = 1 << 14;

    private readonly Block[] _blocks;

    private DocumentText(Block[] blocks)
    {
        _blocks = blocks;
        Length = blocks.Sum(block => (long)block.Text.Length);
    }

    public static DocumentText Empty { get; } = new([]);

    /// <summary>In chars.</summary>
    public long Length { get; }

    public DocumentText Replace(long start, long length, string text)
    {
        (int first, int end, long before, long within) = (0, 0, 0, 0);
        for (; first < _blocks.Length - 1 && before + _blocks[first].Text.Length <= start; first++)
            before += _blocks[first].Text.Length;

        // A block that would be small takes in its neighbour.
        bool NeedsMore() => end == first || before + within < start + length || within - length < BlockChars / 4;
        for (end = first; end < _blocks.Length && NeedsMore(); end++)
            within += _blocks[end].Text.Length;
        string old = end == first + 1 ? _blocks[first].Text : string.Concat(_blocks[first..end].Select(block => block.Text));
        string joined = string.Concat(old.AsSpan(0, (int)(start - before)), text, old.AsSpan((int)(start + length - before)));
        int count = joined.Length == 0 ? 0 : Math.Max(1, joined.Length / BlockChars);
        int CutAt(int part) => (int)((long)joined.Length * part / count);
        IEnumerable<Block> parts = Enumerable.Range(0, count).Select(part => new Block(joined[CutAt(part)..CutAt(part + 1)]));
        return new([.. _blocks[..first], .. parts, .. _blocks[end..]]);
    }

    public void AppendTo(TextSession session)
    {
        foreach (Block block in _blocks)
        {
            long start = session.Text.End;
            session.Append(new TextBlock(block.Text.AsMemory()), isOwned: false);
            if (block.Lines is { } lines)
                session.Text.AddLines(
                    lines with { Start = lines.Start + start, End = lines.End with { Position = lines.End.Position + start } });
        }
        session.EndText();
    }

    /// <summary>How many chars two texts share at their starts, and how many of the rest at their ends.</summary>
    public (long Prefix, long Suffix) SharedWith(DocumentText other)
    {
        long prefix = Shared(other, fromEnd: false);
        return (prefix, Math.Min(Shared(other, fromEnd: true), Math.Min(Length, other.Length) - prefix));
    }

    private long Shared(DocumentText other, bool fromEnd)
    {
        IEnumerable<Block> ours = fromEnd ? Enumerable.Reverse(_blocks) : _blocks;
        IEnumerable<Block> theirs = fromEnd ? Enumerable.Reverse(other._blocks) : other._blocks;
        int blocks = ours.Zip(theirs).TakeWhile(pair => pair.First == pair.Second).Count();
        IEnumerable<char> Rest(IEnumerable<Block> all) => all.Skip(blocks).SelectMany(block => fromEnd ? block.Text.Reverse() : block.Text);
        return ours.Take(blocks).Sum(block => (long)block.Text.Length) + Rest(ours).Zip(Rest(theirs))
            .TakeWhile(pair => pair.First == pair.Second).LongCount();
    }

    private sealed class Block(string text)
    {
        public string Text { get; } = text;

        public LineCount? Lines { get; } = LineCount.Of(SourceText.Of(text), 0);
    }
}
