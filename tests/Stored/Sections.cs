using System.Buffers.Binary;

namespace Strands.Tests;

/// <summary>Takes stored files apart and puts them together, from docs/format.md alone.</summary>
internal static class Sections
{
    public static List<(char Kind, byte[] Contents)> Of(byte[] file)
    {
        List<(char, byte[])> sections = [];
        for (int at = 12, length; at < file.Length; at += 9 + length + 4)
        {
            length = (int)BinaryPrimitives.ReadInt64LittleEndian(file.AsSpan(at + 1));
            sections.Add(((char)file[at], file[(at + 9)..(at + 9 + length)]));
        }
        return sections;
    }

    public static byte[] ToFile(this IEnumerable<(char Kind, byte[] Contents)> sections, int version = 1)
    {
        List<byte> file = [0x89, .. "STRND\r\n"u8, .. BitConverter.GetBytes(version)];
        uint state = uint.MaxValue;
        int summed = 0;
        foreach ((char kind, byte[] contents) in sections)
        {
            file.AddRange([(byte)kind, .. BitConverter.GetBytes((long)contents.Length), .. contents]);
            for (; summed < file.Count; summed++)
            {
                state ^= file[summed];
                for (int bit = 0; bit < 8; bit++)
                    state = (state >> 1) ^ ((state & 1) * 0x82F63B78);
            }
            file.AddRange(BitConverter.GetBytes(~state));
        }
        return [.. file];
    }

    /// <summary>The file as this engine would see that of another: the cache has another mark, and any contents.</summary>
    public static byte[] FromAnotherEngine(byte[] file) =>
        Of(file).Select(section => section.Kind == 'C' ? ('C', [6, .. "9.9"u8, .. section.Contents.Reverse()]) : section).ToFile();

    /// <summary>Changes a few bytes, mostly of a cache and by little, and mends the checksums.</summary>
    public static byte[] Forged(byte[] file, Random random)
    {
        List<(char Kind, byte[] Contents)> sections = Of(file);
        for (int changes = 1 + random.Next(2); changes > 0; changes--)
        {
            int[] choice = [.. sections.Index()
                .Where(each => each.Item.Contents.Length > 0 && (each.Item.Kind == 'C' || random.Next(6) == 0)).Select(each => each.Index)];
            if (choice.Length == 0)
                continue;
            int index = choice[random.Next(choice.Length)];
            List<byte> bytes = [.. sections[index].Contents];
            int at = random.Next(bytes.Count), how = random.Next(12);
            if (how == 0)
                bytes.RemoveAt(at);
            else if (how == 1)
                bytes.InsertRange(at, Enumerable.Repeat((byte)0xFE, 1 + random.Next(9)));
            else
                bytes[at] =
                    (byte)(how < 8 ? bytes[at] + (random.Next(-2, 3) * 2) : how < 10 ? bytes[random.Next(bytes.Count)] : random.Next(256));
            sections[index] = (sections[index].Kind, [.. bytes]);
        }
        return sections.ToFile();
    }

    public static byte[] BytesOf(Action<Stream> save)
    {
        using var bytes = new MemoryStream();
        save(bytes);
        return bytes.ToArray();
    }
}
