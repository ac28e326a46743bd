namespace Strands;

/// <summary>A place at which a parse has paused for a handler of the caller's. It is valid only while that runs.</summary>
public sealed class ParseEvent
{
    /// <summary>A parse with events keeps at least this much of the text behind it.</summary>
    internal const int MaxTextBytes = 1 << 16;

    private readonly long _start;
    private readonly long _end;
    private HookRunner? _runner;

    internal ParseEvent(HookRunner runner, string? symbol, long start, long end)
    {
        _runner = runner;
        _start = start;
        _end = end;
        Symbol = symbol;
        Start = runner.Text.OffsetOf(start);
        End = runner.Text.OffsetOf(end);
    }

    /// <summary>The name of the rule or of the skipped token; null for a refusal.</summary>
    public string? Symbol { get; }

    /// <summary>The offset of the match. For a refusal, the match is the longest of any token, and may be empty.</summary>
    public long Start { get; }

    /// <summary>The offset after the match.</summary>
    public long End { get; }

    /// <summary>The line and column of its start.</summary>
    public SourceLocation Location => Runner.Text.Locate(_start);

    /// <summary>The text of the match.</summary>
    /// <exception cref="InvalidOperationException">
    /// It is that of a rule, and longer than 64 KB, so a stream would not have kept it.
    /// </exception>
    public string Text => !IsRule || _end - _start <= MaxTextBytes
        ? Runner.Text.GetString(_start, _end)
        : throw new InvalidOperationException(
            $"The {Symbol} at offset {Start} is longer than {MaxTextBytes} bytes, so its text is not kept.");

    /// <summary>The tokens that the parser can read next, as the grammar writes them.</summary>
    public IReadOnlyList<string> Expected => Runner.Expected;

    internal bool IsRule { get; init; }

    private HookRunner Runner => _runner ?? throw new InvalidOperationException("An event is valid only while its handler runs.");

    /// <summary>
    /// Gives the parser a token with no text, at the end of the last one. Says false, and changes nothing, if it cannot use it.
    /// </summary>
    /// <param name="token">Its name, the way that the grammar writes it, or the text of a literal.</param>
    /// <exception cref="ArgumentException">The grammar has no such token.</exception>
    /// <exception cref="InvalidOperationException">
    /// Handlers have supplied 10,000 tokens at one place, and so seem never to stop.
    /// </exception>
    public bool TrySupply(string token) => Runner.TrySupply(token);

    internal void Expire() => _runner = null;
}
