namespace Strands;

/// <summary>Where a pattern can match the empty string. A choice has the last of these that any of its parts has.</summary>
internal enum Emptiness
{
    Never,

    /// <summary>At the end of the input, by an anchor.</summary>
    AtEnd,

    /// <summary>It depends on the text around it in some other way.</summary>
    Sometimes,

    Always,
}

/// <summary>
/// A regular expression over code points, or one of the few forms that go beyond those. Tokens that name other tokens share their
/// patterns, so this is a graph without cycles.
/// </summary>
internal abstract class Pattern
{
    /// <summary>In place of a length.</summary>
    public const int Unbounded = int.MaxValue;

    /// <summary>The length of the longest path to a leaf. Readers refuse a pattern deeper than the nesting limit allows.</summary>
    public int Depth { get; protected init; }

    public Emptiness Emptiness { get; protected init; }

    public bool MatchesEmpty => Emptiness != Emptiness.Never;

    /// <summary>Whether it matches some text of at least one code point.</summary>
    public bool MatchesText { get; protected init; }

    /// <summary>No match has fewer code points.</summary>
    public int MinLength { get; protected init; }

    /// <summary>No match has more code points.</summary>
    public int MaxLength { get; protected init; }

    /// <summary>Whether it holds a lazy quantifier.</summary>
    public bool IsLazy { get; protected init; }

    /// <summary>Whether it tests or remembers something, so that it counts even where it matches no text.</summary>
    public bool HasEffects { get; protected init; }

    /// <summary>The pattern of exactly this text.</summary>
    public static Pattern Of(string literal, bool ignoreCase) => new SequencePattern([.. literal.EnumerateRunes().Select(rune =>
        new SetPattern(ignoreCase ? CodePointSet.Of(rune.Value).IgnoringCase() : CodePointSet.Of(rune.Value)))]);

    protected static int Capped(long length) => (int)Math.Min(length, Unbounded);
}

internal sealed class SetPattern : Pattern
{
    public SetPattern(CodePointSet set)
    {
        Set = set;
        MatchesText = !set.IsEmpty;
        MinLength = MaxLength = 1;
    }

    public CodePointSet Set { get; }
}

internal sealed class SequencePattern : Pattern
{
    public SequencePattern(IReadOnlyList<Pattern> parts)
    {
        Parts = parts;
        bool isPossible = true, isSometimes = false;
        Emptiness = Emptiness.Always;
        foreach (Pattern part in parts)
        {
            Depth = Math.Max(Depth, part.Depth + 1);
            Emptiness = part.Emptiness < Emptiness ? part.Emptiness : Emptiness;
            isSometimes |= part.Emptiness == Emptiness.Sometimes;
            isPossible &= part.MatchesText || part.MatchesEmpty;
            MatchesText |= part.MatchesText;
            MinLength = Capped((long)MinLength + part.MinLength);
            MaxLength = Capped((long)MaxLength + part.MaxLength);
            IsLazy |= part.IsLazy;
            HasEffects |= part.HasEffects;
        }
        Emptiness = isSometimes && MatchesEmpty ? Emptiness.Sometimes : Emptiness;
        MatchesText &= isPossible;
        HasEffects &= isPossible;
    }

    public IReadOnlyList<Pattern> Parts { get; }
}

internal sealed class ChoicePattern : Pattern
{
    public ChoicePattern(IReadOnlyList<Pattern> choices)
    {
        Choices = choices;
        MinLength = Unbounded;
        foreach (Pattern choice in choices)
        {
            Depth = Math.Max(Depth, choice.Depth + 1);
            Emptiness = choice.Emptiness > Emptiness ? choice.Emptiness : Emptiness;
            MatchesText |= choice.MatchesText;
            MinLength = Math.Min(MinLength, choice.MinLength);
            MaxLength = Math.Max(MaxLength, choice.MaxLength);
            IsLazy |= choice.IsLazy;
            HasEffects |= choice.HasEffects;
        }
    }

    public IReadOnlyList<Pattern> Choices { get; }
}

internal sealed class RepeatPattern : Pattern
{
    public RepeatPattern(Pattern item, int min, int? max, bool isLazy = false)
    {
        Item = item;
        Min = min;
        Max = max;
        Depth = item.Depth + 1;
        Emptiness = min == 0 ? Emptiness.Always : item.Emptiness;
        MatchesText = max != 0 && item.MatchesText;
        MinLength = Capped((long)min * item.MinLength);
        MaxLength = Capped((long)(max ?? Unbounded) * item.MaxLength);
        PrefersFewer = isLazy;
        IsLazy = isLazy || item.IsLazy;
        HasEffects = max != 0 && item.HasEffects;
    }

    public Pattern Item { get; }

    public bool PrefersFewer { get; }

    public int Min { get; }

    /// <summary>Null for no bound.</summary>
    public int? Max { get; }
}
