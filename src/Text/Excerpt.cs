using System.Text;

namespace Strands;

/// <summary>The part of a line that a diagnostic shows, already made safe for a terminal. Its size does not depend on the line's.</summary>
internal sealed record Excerpt(string Before, string Marked, string After)
{
    /// <summary>No excerpt reads further than this from its place, in either direction.</summary>
    public const int ReachBytes = 2048;

    private const int MaxBefore = 60;
    private const int MaxFromPlace = 60;

    public static Excerpt Of(SourceText text, long start, long end)
    {
        var before = new List<string>();
        const int BytesBefore = (MaxBefore + 1) * TextCodec.MaxCharacterBytes;
        long position = text.LineStart(start, BytesBefore) ?? text.CharacterStartBefore(Math.Max(text.Start, start - BytesBefore));
        while (position < start)
        {
            if (Read(text, ref position) is { } shown)
                before.Add(shown);
            else
                before.Clear();
        }

        StringBuilder marked = new(), after = new();
        position = start;
        for (int count = 0; position < text.End; count++)
        {
            StringBuilder part = position < end ? marked : after;
            if (Read(text, ref position) is not { } shown)
                break;
            if (count == MaxFromPlace)
            {
                after.Append("...");
                break;
            }
            part.Append(shown);
        }
        return new Excerpt((before.Count > MaxBefore ? "..." : "") + string.Concat(before.TakeLast(MaxBefore)), $"{marked}", $"{after}");
    }

    /// <summary>Whether the text holds all that an excerpt at <paramref name="start"/> would show of the whole input.</summary>
    public static bool IsComplete(SourceText text, long start)
    {
        for (int count = 0; count <= MaxFromPlace; count++)
        {
            if (text.Decode(start, out _) == TextCodec.Incomplete)
                return false;
            if (Read(text, ref start) is null)
                break;
        }
        return true;
    }

    /// <summary>Steps over one character, and gives its look, or null for a line break.</summary>
    private static string? Read(SourceText text, ref long position)
    {
        int length = text.Decode(position, out int codePoint);
        position += Math.Max(length, text.Codec.UnitBytes);
        return length <= 0 ? "\uFFFD" : codePoint switch
        {
            '\n' or '\r' => null,
            '\t' => "    ",
            _ => DisplayText.Visible(codePoint),
        };
    }
}
