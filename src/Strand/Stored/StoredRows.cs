using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static Strands.StoredFormat;

namespace Strands;

/// <summary>
/// Reads the rows of a stored piece, and checks that they are trees: each has a kind, comes after its children and spans just them, and
/// has one parent at most. It is nearly all the work of loading, so a block is checked as soon as it has been read.
/// </summary>
internal sealed class StoredRows(BlockList<TreeRow> rows, Vocabulary vocabulary, CharacterStarts starts)
{
    private readonly bool[] _isToken = Array.ConvertAll(vocabulary.Kinds, kind => kind.IsToken);

    // A bit for each row that has a parent.
    private ulong[] _claimed = [];

    public void Read(StoredReader reader)
    {
        for (long count = reader.Number(0, Math.Min(int.MaxValue / 2, reader.Left / Unsafe.SizeOf<TreeRow>())); rows.Count < count;)
        {
            int first = rows.Count;
            Span<TreeRow> block = rows.AppendSome((int)count - first);
            reader.Bytes(MemoryMarshal.AsBytes(block));
            if (_claimed.Length <= (rows.Count >> 6) + 1)
                Array.Resize(ref _claimed, (rows.Count >> 5) + 2);
            Check(block, first);
        }
    }

    /// <summary>For some neighbouring rows before an index, which are to be the children of one node with a span.</summary>
    public void Claim(int first, int count, int before, long start, long end)
    {
        Require(first >= 0 && count <= before - first && rows[first].Start == start && rows[first + count - 1].End == end);
        for (int index = first; index < first + count; index++)
        {
            Require((_claimed[index >> 6] & (1UL << index)) == 0 && (index == first || rows[index].Start >= rows[index - 1].End));
            _claimed[index >> 6] |= 1UL << index;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Check(ReadOnlySpan<TreeRow> block, int offset)
    {
        bool[] isToken = _isToken;
        ulong[] claimed = _claimed;
        CharacterStarts.View places = starts.AsView();
        bool isSound = true;
        for (int index = 0; index < block.Length; index++)
        {
            TreeRow row = block[index];
            int count = row.ChildCount, first = row.FirstChild;
            Require((uint)row.Kind < (uint)isToken.Length);
            if (count == 0)
            {
                isSound &= (row.Start <= row.End) & places.Has(row.Start) & places.Has(row.End);
                continue;
            }
            isSound &= !isToken[row.Kind] & !row.IsWide;
            if (first < offset || count > index - (first - offset) || (first & 63) + count >= 64)
            {
                Claim(first, count, offset + index, row.Start, row.End);
                continue;
            }

            // The same, for children that are in this block and in one word of bits.
            ReadOnlySpan<TreeRow> children = block.Slice(first - offset, count);
            ulong bits = ((1UL << count) - 1) << first;
            isSound &= ((claimed[first >> 6] & bits) == 0) & (children[0].Start == row.Start) & (children[^1].End == row.End);
            claimed[first >> 6] |= bits;
            for (int child = 1; child < children.Length; child++)
                isSound &= children[child].Start >= children[child - 1].End;
        }
        Require(isSound);
    }
}
