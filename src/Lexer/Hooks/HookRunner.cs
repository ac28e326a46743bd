using System.Diagnostics.CodeAnalysis;

namespace Strands;

/// <summary>The longest match of the caller's matchers at a place, and all the tokens that have it; none if there is no match.</summary>
internal sealed record CallersMatch(TokenId[] Tokens, long End);

/// <summary>Calls the hooks of one parse, for its scan.</summary>
internal sealed class HookRunner(ParseHooks hooks, ScanContext scan)
{
    private const int MaxSuppliedAtPlace = 10_000;

    // A matcher that has read this much in vain is not called again until there is twice as much, which keeps the time linear.
    private const int LongMatch = 4096;

    private readonly HookTables _tables = hooks.TablesFor(scan.Recognizer.Grammar.Tables);
    private readonly TextCursor _cursor = new(scan.Text);
    private readonly List<(SymbolId Symbol, long Start)> _completed = [];

    // Events wait here, so that a token that a handler supplies calls no other within it.
    private readonly Queue<(Action<ParseEvent> Handler, ParseEvent Event)> _events = new();
    private readonly List<TokenId> _supplied = [];
    private (long Position, int Count) _suppliedAt;
    private bool _isInHandler;
    private long _wanted;
    private int _calls;

    public SourceText Text => scan.Text;

    public bool HasMatchers => hooks.Matchers.Count > 0;

    /// <summary>Whether any token, or any skipped text, can be of concern to it.</summary>
    public bool WatchesTokens => HasMatchers || hooks.Completions.Count + hooks.Skips.Count > 0;

    public bool WatchesRefusals => hooks.Refusal is not null;

    public IReadOnlyList<string> Expected => scan.Recognizer.Grammar.Model.NamesOf(scan.Expected.Tokens);

    /// <summary>
    /// If set, what each call of the caller's code came to. A parse that starts over replays these in place of the calls.
    /// </summary>
    public List<object>? Log { get; set; }

    /// <summary>The latest token whose matcher failed for want of more text than the input has.</summary>
    public (TokenId Token, long Start)? CutOff { get; private set; }

    public bool PausesAfter(ReadOnlySpan<TokenId> tokens) => Any(tokens, _tables.PrecedesMatcher);

    /// <summary>Whether <see cref="HaveRead"/> must be called for some tokens.</summary>
    public bool IsAnnounced(ReadOnlySpan<TokenId> tokens) => Any(tokens, _tables.EndsWatchedRule);

    public bool Watches(Lexeme skipped) => hooks.Skips.Count > 0 && Array.Exists(skipped.Matches, hooks.Skips.ContainsKey);

    /// <summary>Asks the matchers of the expected tokens. Gives null if one needs text that has not come.</summary>
    public CallersMatch? Match(long start, Expectation expected, bool isFinal)
    {
        if (Text.End < _wanted && !isFinal)
            return null;
        _wanted = 0;
        var best = new CallersMatch([], start);
        if (!hooks.Matchers.Keys.Any(expected.Contains))
            return best;
        if (TryReplay(out CallersMatch? earlier))
            return earlier;
        foreach ((TokenId token, Func<TextCursor, bool> matcher) in hooks.Matchers)
        {
            if (!expected.Contains(token))
                continue;
            _cursor.MoveTo(start, isFinal);
            bool isMatch = Ask(matcher, isBlind: scan.Recognizer.IsBlind, out bool hasFailed);
            long read = _cursor.Position - start;
            if (_cursor.Wanted > 0 || hasFailed)
            {
                _wanted = hasFailed ? long.MaxValue : Math.Max(_cursor.Wanted, read > LongMatch ? start + (2 * read) : 0);
                return null;
            }
            CutOff = _cursor.IsCutOff && !isMatch ? (token, start) : CutOff;
            if (isMatch && read > 0 && _cursor.Position >= best.End)
                best = new CallersMatch(_cursor.Position == best.End ? [.. best.Tokens, token] : [token], _cursor.Position);
        }
        return Note(best);
    }

    /// <summary>Gives what the next call of the caller's code came to before the parse started over, if it was made.</summary>
    public bool TryReplay<TOutcome>([MaybeNullWhen(false)] out TOutcome outcome)
    {
        bool isKnown = _calls < Log?.Count;
        outcome = isKnown ? (TOutcome)Log![_calls++] : default;
        return isKnown;
    }

    public TOutcome Note<TOutcome>(TOutcome outcome)
        where TOutcome : notnull
    {
        Log?.Add(outcome);
        _calls = Log?.Count ?? 0;
        return outcome;
    }

    /// <summary>For when the scanner has been moved.</summary>
    public void Forget() => _wanted = 0;

    public void HaveRead(ReadOnlySpan<TokenId> tokens)
    {
        if (!IsAnnounced(tokens))
            return;
        _completed.Clear();
        scan.Recognizer.CloseEdge(_completed);
        RuleTables tables = scan.Recognizer.Grammar.Tables;
        IEnumerable<(int Rule, long Start)> matches = _completed.Where(done => tables[done.Symbol].Role == SymbolRole.Node)
            .Select(done => (tables[done.Symbol].Rule, done.Start)).Where(done => hooks.Completions.ContainsKey(done.Rule));
        foreach ((int rule, long start) in matches.Distinct().OrderByDescending(done => done.Start))
            _events.Enqueue(
                (hooks.Completions[rule], new(this, hooks.Model.Rules[rule].Name, start, scan.Recognizer.Position) { IsRule = true }));
        Raise();
    }

    public void Skipped(Lexeme lexeme, long start, long end)
    {
        foreach (TokenId token in lexeme.Matches)
        {
            if (hooks.Skips.TryGetValue(token, out Action<ParseEvent>? handler))
                _events.Enqueue((handler, new(this, hooks.Model[token].Name, start, end)));
        }
        Raise();
    }

    /// <summary>Tells of a refusal, and says whether a token was supplied.</summary>
    public bool Refuse(long start, long end)
    {
        long tokens = scan.Recognizer.Tokens;
        if (hooks.Refusal is { } handler)
            _events.Enqueue((handler, new(this, null, start, end)));
        Raise();
        return scan.Recognizer.Tokens > tokens;
    }

    public bool TrySupply(string name)
    {
        TokenId token = hooks.TokenNamed(name);
        _suppliedAt = (scan.Position, _suppliedAt.Position == scan.Position ? _suppliedAt.Count : 0);
        if (_suppliedAt.Count == MaxSuppliedAtPlace)
            throw new InvalidOperationException($"{Text.Locate(scan.Position)}: {MaxSuppliedAtPlace} tokens have been supplied here.");
        if (!scan.TrySupply(token))
            return false;
        _suppliedAt.Count++;
        _supplied.Add(token);
        return true;
    }

    private static bool Any(ReadOnlySpan<TokenId> tokens, Table<TokenId, bool> table)
    {
        foreach (TokenId token in tokens)
        {
            if (table[token])
                return true;
        }
        return false;
    }

    /// <summary>A matcher may throw on text that is cut off, or at a false place. Neither is the caller's to see.</summary>
    private bool Ask(Func<TextCursor, bool> matcher, bool isBlind, out bool hasFailed)
    {
        hasFailed = false;
        try
        {
            return matcher(_cursor);
        }
        catch (Exception) when (isBlind || _cursor.Wanted > 0)
        {
            hasFailed = _cursor.Wanted == 0;
            return false;
        }
    }

    private void Raise()
    {
        while (!_isInHandler && _events.TryDequeue(out (Action<ParseEvent> Handler, ParseEvent Event) next))
        {
            _isInHandler = true;
            _supplied.Clear();
            if (TryReplay<TokenId[]>(out TokenId[]? earlier))
            {
                Array.ForEach(earlier, token => scan.TrySupply(token));
            }
            else
            {
                next.Handler(next.Event);
                Note(_supplied.ToArray());
            }
            next.Event.Expire();
            _isInHandler = false;
        }
    }
}
