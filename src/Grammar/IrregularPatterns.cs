namespace Strands;

/// <summary>A test of the text on one side of a place. Every anchor is one of these, or a few.</summary>
internal sealed class LookPattern : Pattern
{
    /// <summary>How many code points look-behind may read, with any that is nested in it. A stream keeps at least that many.</summary>
    public const int MaxBehind = 100;

    public LookPattern(Pattern body, bool isBehind, bool isNegated, Emptiness emptiness = Emptiness.Sometimes)
    {
        Body = body;
        IsBehind = isBehind;
        IsNegated = isNegated;
        Depth = body.Depth + 1;
        Emptiness = emptiness;
        HasEffects = true;
    }

    public static Pattern StartOfInput => new LookPattern(Anything, isBehind: true, isNegated: true);

    public static Pattern EndOfInput => new LookPattern(Anything, isBehind: false, isNegated: true, Emptiness.AtEnd);

    public Pattern Body { get; }

    public bool IsBehind { get; }

    public bool IsNegated { get; }

    /// <summary>Whether its body has a back-reference.</summary>
    public bool Refers { get; init; }

    private static SetPattern Anything => new(CodePointSet.All);
}

/// <summary>A predicate of the caller's, by its index in <see cref="GrammarModel.Code"/>.</summary>
internal sealed class PredicatePattern : Pattern
{
    public PredicatePattern(int code)
    {
        Code = code;
        Emptiness = Emptiness.Sometimes;
        HasEffects = true;
    }

    public int Code { get; }
}

/// <summary>
/// A use of a pattern within itself, never before it has read something. Nothing is known of it but that it may match text.
/// </summary>
internal sealed class CallPattern : Pattern
{
    private readonly Func<Pattern> _target;

    public CallPattern(Func<Pattern> target)
    {
        _target = target;
        MatchesText = IsLazy = true;
        MaxLength = Unbounded;
    }

    public Pattern Target => _target();
}

/// <summary>A group whose text is remembered in a slot.</summary>
internal sealed class CapturePattern : Pattern
{
    public const int MaxSlots = 32;

    public CapturePattern(Pattern body, int slot)
    {
        Body = body;
        Slot = slot;
        Depth = body.Depth + 1;
        Emptiness = body.Emptiness;
        MatchesText = body.MatchesText;
        MinLength = body.MinLength;
        MaxLength = body.MaxLength;
        IsLazy = body.IsLazy;
        HasEffects = MatchesText || MatchesEmpty;
    }

    public Pattern Body { get; }

    public int Slot { get; }
}

/// <summary>The text of a slot again. It does not match while the slot is empty.</summary>
internal sealed class ReferencePattern : Pattern
{
    public ReferencePattern(CapturePattern group, bool ignoresCase)
    {
        Slot = group.Slot;
        IgnoresCase = ignoresCase;
        Emptiness = group.MatchesEmpty ? Emptiness.Always : Emptiness.Never;
        MatchesText = true;
        MaxLength = group.MaxLength;
        HasEffects = true;
    }

    public int Slot { get; }

    public bool IgnoresCase { get; }
}

/// <summary>Empties all slots. It ends each written pattern that has any, so the next one in the token can number its own from 0.</summary>
internal sealed class ForgetPattern : Pattern
{
    public ForgetPattern()
    {
        Emptiness = Emptiness.Always;
        HasEffects = true;
    }
}

/// <summary>From an opening to its own closing. Neither delimiter is a part of the other.</summary>
internal sealed class NestedPattern : Pattern
{
    public const int MaxDelimiter = 32;

    public NestedPattern(string opening, string closing)
    {
        Opening = opening;
        Closing = closing;
        MatchesText = true;
        MinLength = 2;
        MaxLength = Unbounded;
    }

    public string Opening { get; }

    public string Closing { get; }

    /// <summary>What is wrong with a pair of delimiters, if anything is.</summary>
    public static string? FaultOf(string opening, string closing) =>
        opening.Length is 0 or > MaxDelimiter || closing.Length is 0 or > MaxDelimiter
            ? $"a delimiter of @nested must have from 1 to {MaxDelimiter} characters"
            : opening.Contains(closing, StringComparison.Ordinal) || closing.Contains(opening, StringComparison.Ordinal)
                ? "one delimiter of @nested is a part of the other, so an opening cannot be told from a closing"
                : null;
}

/// <summary>
/// A dead end that stops lazy loops as a match would. It stands where another token matches, when several tokens are made of one rule.
/// </summary>
internal sealed class RivalMatchPattern : Pattern
{
    public RivalMatchPattern()
    {
        Emptiness = Emptiness.Sometimes;
        HasEffects = true;
    }
}
