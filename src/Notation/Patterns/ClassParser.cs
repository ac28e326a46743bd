namespace Strands;

/// <summary>Reads a class, as <c>[^a-z\d-[x]]</c>.</summary>
internal static class ClassParser
{
    public static CodePointSet Read(PatternCursor cursor, bool ignoreCase)
    {
        int open = cursor.Position++;
        bool negate = cursor.TryTake('^');
        int firstMember = cursor.Position;
        var ranges = new List<(int, int)>();
        var namedSets = new HashSet<CodePointSet>();
        CodePointSet? subtracted = null;

        // In first place, ']' and '-' stand for themselves.
        while (cursor.Position == firstMember || !cursor.TryTake(']'))
        {
            if (cursor.AtEnd)
            {
                cursor.Position = open + 1;
                throw cursor.Error(open, "this '[' is never closed", @"write \[ for the character itself");
            }
            if (cursor.Position > firstMember && cursor.TryTake("-["))
                subtracted = ReadSubtracted(cursor, ignoreCase);
            else if (PatternEscapes.TryReadSet(cursor, ignoreCase) is { } named)
                namedSets.Add(named);
            else
                ranges.Add(ReadRange(cursor));
        }

        CodePointSet set = ignoreCase ? new CodePointSet(ranges).IgnoringCase() : new CodePointSet(ranges);
        foreach (CodePointSet named in namedSets)
            set = set.Union(named);
        if (negate)
            set = set.Complement();
        return subtracted is null ? set : set.Except(subtracted);
    }

    private static CodePointSet ReadSubtracted(PatternCursor cursor, bool ignoreCase)
    {
        int from = --cursor.Position;
        cursor.Enter(from);
        CodePointSet set = Read(cursor, ignoreCase);
        cursor.Leave();
        return cursor.Peek() is ']' or PatternCursor.End ? set : throw cursor.Error(from, "a subtraction must come last in its class");
    }

    private static (int First, int Last) ReadRange(PatternCursor cursor)
    {
        int from = cursor.Position;

        // As in .NET, an escaped hyphen never starts a range.
        if (cursor.TryTake(@"\-"))
            return ('-', '-');
        int first = PatternEscapes.ReadCodePoint(cursor);
        if (cursor.Peek(1) is ']' or '[' or PatternCursor.End || !cursor.TryTake('-'))
            return (first, first);
        if (PatternEscapes.TryReadSet(cursor, ignoreCase: false) is not null)
            throw cursor.Error(from, $"the range {cursor.Quote(from)} must end in a single character", @"write \- for a hyphen");
        int last = PatternEscapes.ReadCodePoint(cursor);
        return first <= last ? (first, last) : throw cursor.Error(from, $"the range {cursor.Quote(from)} runs backwards");
    }
}
