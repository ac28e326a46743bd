namespace Strands;

/// <summary>One match of skipped text, such as a comment or some white space.</summary>
public readonly struct Trivia
{
    private readonly SourceText? _text;
    private readonly SkippedText _skipped;

    internal Trivia(SourceText text, SkippedText skipped, Vocabulary vocabulary)
    {
        _text = text;
        _skipped = skipped;
        Symbol = skipped.Token == SkippedText.NoToken ? null : vocabulary.Kinds[skipped.Token].Symbol;
    }

    /// <summary>The name of the token that matched it; null if that has none.</summary>
    public string? Symbol { get; }

    /// <summary>Its offset, in the units that the input was given in.</summary>
    public long Start => _text?.OffsetOf(_skipped.Start) ?? 0;

    /// <summary>The offset after it.</summary>
    public long End => _text?.OffsetOf(_skipped.End) ?? 0;

    /// <summary>The line and column of its start.</summary>
    public SourceLocation Location => _text?.Locate(_skipped.Start) ?? default;

    /// <summary>The input from <see cref="Start"/> to <see cref="End"/>.</summary>
    public string Text => _text?.GetValidString(_skipped.Start, _skipped.End) ?? "";

    /// <summary>Its text.</summary>
    public override string ToString() => Text;
}
