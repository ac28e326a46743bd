namespace Strands;

/// <summary>Finds and reads the <c>/…/</c> patterns and <c>[…]</c> classes of a grammar's text.</summary>
internal static class PatternParser
{
    /// <summary>
    /// Reads <c>text[start..end]</c>, which is the body of a pattern or a whole class. <paramref name="source"/> holds the same text,
    /// and <paramref name="flags"/> any of <c>i</c>, <c>m</c> and <c>s</c>.
    /// </summary>
    /// <exception cref="GrammarException">The text is not in the part of .NET's syntax that runs in linear time.</exception>
    /// <exception cref="LimitException">It nests too deeply, or a repeat count is too large.</exception>
    public static Pattern Parse(SourceText source, string text, int start, int end, string flags, GrammarOptions options) =>
        new RegexParser(new PatternCursor(source, text, start, end, options), flags, options.MaxRepeatCount).ReadAll();

    /// <summary>The index after the <c>]</c> that closes the class at <paramref name="start"/> on the same line, or -1.</summary>
    public static int ClassEnd(string text, int start)
    {
        int depth = 1;
        int firstMember = FirstMember(text, start);
        for (int i = firstMember; IsInLine(text, i); i++)
        {
            if (text[i] == '\\' && IsInLine(text, i + 1))
            {
                i++;
            }
            else if (i > firstMember && text.AsSpan(i) is ['-', '[', ..])
            {
                depth++;
                firstMember = FirstMember(text, i + 1);
                i = firstMember - 1;
            }
            else if (i > firstMember && text[i] == ']' && --depth == 0)
            {
                return i + 1;
            }
        }
        return -1;
    }

    /// <summary>The index of the <c>/</c> that closes the pattern at <paramref name="start"/> on the same line, or -1.</summary>
    public static int PatternEnd(string text, int start)
    {
        // A '[' that is never closed hides no slash, so that Parse can point at it.
        bool classesClose = true;
        for (int i = start + 1; IsInLine(text, i); i++)
        {
            if (text[i] == '/')
                return i;
            if (text[i] == '\\' && IsInLine(text, i + 1))
            {
                i++;
            }
            else if (text[i] == '[' && classesClose)
            {
                int end = ClassEnd(text, i);
                classesClose = end >= 0;
                i = Math.Max(i, end - 1);
            }
        }
        return -1;
    }

    private static int FirstMember(string text, int open) => text.AsSpan(open) is ['[', '^', ..] ? open + 2 : open + 1;

    private static bool IsInLine(string text, int index) => index < text.Length && text[index] is not ('\n' or '\r');
}
