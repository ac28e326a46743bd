using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>A place in the text of a pattern, and the errors that point there.</summary>
internal sealed class PatternCursor(SourceText source, string text, int start, int end, GrammarOptions options)
{
    /// <summary>What <see cref="Peek"/> gives past the pattern's end.</summary>
    public const int End = -1;

    private int _depth;

    /// <summary>An index into the whole text that holds the pattern.</summary>
    public int Position { get; set; } = start;

    public bool AtEnd => Position >= end;

    public ReadOnlySpan<char> Rest => text.AsSpan(Position, end - Position);

    public int Peek(int ahead = 0) => Position + ahead < end ? text[Position + ahead] : End;

    public bool TryTake(char expected)
    {
        if (Peek() != expected)
            return false;
        Position++;
        return true;
    }

    public bool TryTake(string expected)
    {
        if (!Rest.StartsWith(expected))
            return false;
        Position += expected.Length;
        return true;
    }

    public int TakeCodePoint()
    {
        char first = text[Position++];
        return !AtEnd && char.IsSurrogatePair(first, text[Position]) ? char.ConvertToUtf32(first, text[Position++]) : first;
    }

    public string TakeWhile(Func<char, bool> fits)
    {
        int from = Position;
        while (!AtEnd && fits(text[Position]))
            Position++;
        return text[from..Position];
    }

    /// <summary>Goes into the group or class that opens at <paramref name="from"/>.</summary>
    public void Enter(int from)
    {
        if (++_depth > options.MaxNesting || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw Exceeded(LimitKind.GrammarNesting, from);
    }

    public void Leave() => _depth--;

    /// <summary>The text from <paramref name="from"/> to here, quoted for a message.</summary>
    public string Quote(int from) => DisplayText.Quote(text[from..Position]);

    /// <summary>An error in the text from <paramref name="from"/> to here.</summary>
    public GrammarException Error(int from, string message, string? help = null) =>
        new([new Diagnostic(DiagnosticKind.GrammarError, message, SourceSpan.OfChars(source, from, Position)) { Help = help }]);

    /// <summary>The error for a form of .NET's syntax that a token cannot have.</summary>
    public GrammarException Unsupported(int from, string form, string help) =>
        Error(from, $"a pattern cannot use {form}: {Quote(from)}", help);

    public LimitException Exceeded(LimitKind limit, int from) => options.Exceeded(limit, SourceSpan.OfChars(source, from, Position));
}
