namespace Strands;

/// <summary>Reads .NET's anchors, as the look-around that each stands for.</summary>
internal static class Anchors
{
    private static Pattern WordCharacter => field ??= new SetPattern(UnicodeSets.Word.Union(CodePointSet.Range(0x200C, 0x200D)));

    private static Pattern NoLineFeed => new SetPattern(CodePointSet.Of('\n').Complement());

    private static Pattern EndOfLastLine => new LookPattern(
        new SequencePattern([new RepeatPattern(Pattern.Of("\n", ignoreCase: false), 0, 1), LookPattern.EndOfInput]),
        isBehind: false,
        isNegated: false,
        Emptiness.AtEnd);

    /// <summary>Null if none stands here.</summary>
    public static Pattern? TryRead(PatternCursor cursor, bool isMultiline)
    {
        int from = cursor.Position;
        if (cursor.TryTake('^'))
            return isMultiline ? new LookPattern(NoLineFeed, isBehind: true, isNegated: true) : LookPattern.StartOfInput;
        if (cursor.TryTake('$'))
            return isMultiline ? new LookPattern(NoLineFeed, isBehind: false, isNegated: true) : EndOfLastLine;
        if (cursor.TryTake(@"\G"))
            throw cursor.Unsupported(from, "the anchor of the last match", "leave it out: a token starts where the one before it ended");
        return cursor.TryTake(@"\A") ? LookPattern.StartOfInput
            : cursor.TryTake(@"\z") ? LookPattern.EndOfInput
            : cursor.TryTake(@"\Z") ? EndOfLastLine
            : cursor.TryTake(@"\b") ? new ChoicePattern([Between(true, false), Between(false, true)])
            : cursor.TryTake(@"\B") ? new ChoicePattern([Between(true, true), Between(false, false)])
            : null;
    }

    private static SequencePattern Between(bool wordBehind, bool wordAhead) =>
        new([new LookPattern(WordCharacter, isBehind: true, !wordBehind), new LookPattern(WordCharacter, isBehind: false, !wordAhead)]);
}
