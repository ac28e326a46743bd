using Microsoft.Win32.SafeHandles;

namespace Strands;

/// <summary>The next block of an input: its text, or the place in a file from which any thread can read that.</summary>
internal readonly record struct InputBlock(TextBlock Text, int Length, SafeFileHandle? File = null, long Offset = 0)
{
    public InputBlock(TextBlock text)
        : this(text, text.Length)
    {
    }

    /// <exception cref="IOException">The file cannot be read, or no longer has the block.</exception>
    public TextBlock ReadInto(byte[] buffer)
    {
        for (int done = 0, read; done < Length; done += read)
        {
            if ((read = RandomAccess.Read(File!, buffer.AsSpan(done..Length), Offset + done)) == 0)
                throw new IOException("the file has become shorter while it was read");
        }
        return new TextBlock(buffer.AsMemory(0, Length));
    }
}
