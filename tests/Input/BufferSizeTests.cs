namespace Strands.Tests;

public class BufferSizeTests
{
    private const int BlockBytes = 1 << 20;

    [Fact]
    public void A_tiny_input_allocates_kilobytes()
    {
        Func<Input>[] inputs = [() => Input.Of(new StringReader("aaa")), () => Input.Of(new BlockStream(["aaa".Utf8()]))];
        foreach (Func<Input> input in inputs)
        {
            // With no limit to watch, this way of reading stays on the thread whose allocations are counted.
            Assert.Equal([input().IsChars ? 6 : 3], Sizes(input()));
            long before = GC.GetAllocatedBytesForCurrentThread();
            Sizes(input());
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 8192);
        }
    }

    [Fact]
    public void A_large_input_comes_in_full_blocks()
    {
        int[] full = [BlockBytes, BlockBytes, BlockBytes];
        Assert.Equal(full, Sizes(Input.Of(new StringReader(new string('a', 3 * BlockBytes / 2)))));
        Assert.Equal(full, Sizes(Input.Of(new StreamReader(new MemoryStream(new byte[3 * BlockBytes / 2])))));
        Assert.Equal(full, Sizes(Input.Of(new MemoryStream(new byte[3 * BlockBytes]))));
        Assert.Equal(full, Sizes(Input.Of(new BlockStream([new byte[4 * BlockBytes]])))[3..6]);
    }

    private static List<int> Sizes(Input input)
    {
        using var reader = new BlockReader(input.Open(), BlockBytes, default, Budget.Unlimited);
        List<int> sizes = [];
        while (reader.Read() is { Length: > 0 } block)
            sizes.Add(block.Length);
        return sizes;
    }
}
