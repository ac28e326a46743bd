using System.Runtime.InteropServices;

namespace Strands;

/// <summary>A token or skipped text that the end of the input cut off.</summary>
/// <param name="Start">Where it began.</param>
/// <param name="Tokens">What it could have become.</param>
/// <param name="IsOtherToken">As it stands, it is a whole token, though not one that the parser can use.</param>
internal sealed record CutOffToken(long Start, TokenId[] Tokens, bool IsOtherToken);

/// <summary>What the careful matcher has decided on.</summary>
/// <param name="Lexeme">The text's meaning.</param>
/// <param name="Tier">The tier that the parser can use some of; null for skipped text.</param>
/// <param name="End">Where it ends.</param>
internal readonly record struct TokenMatch(Lexeme Lexeme, TokenId[]? Tier, long End);

/// <summary>
/// Finds the longest match among the tokens that the parser expects and skipped text: the definition of a token, without shortcuts.
/// It can stop at any byte and go on when more text comes, and it reads no further than one of those could reach.
/// </summary>
internal sealed class CarefulMatcher(GrammarModel model, Lexicon lexicon, SourceText text, Budget budget)
{
    // After Reps, "Maximal-munch tokenization in linear time" (1998): a state and position from which a match once led nowhere
    // need not be tried again. Remembering only every 64th position keeps the time linear, and the memory small.
    private const int MemoShift = 6;
    private const int BytesPerMemo = 48;

    // A token that nests, or waits for its delimiter, is in another state at each try, so the memo cannot help. Once it has gone this
    // many characters past the longest match, the text is that token or an error.
    private const int MaxUnclosed = 1000;

    private readonly DfaRunner _runner = new(lexicon.Dfa, text, budget);

    // With each, whether it led to the end of the input.
    private readonly Dictionary<(Expectation, bool CanBeHidden, DfaState State, long Position), bool> _hopeless = [];
    private UnclosedMemo? _unclosed;
    private readonly List<(DfaState State, long Position)> _sinceLastMatch = [];

    // The last end of each lexeme that was passed, by rising end. A token's shorter matches never matter.
    private readonly List<(Lexeme Lexeme, long End)> _matches = [];
    private readonly List<TokenId> _longerOwners = [];
    private readonly List<TokenId> _usable = [];
    private Expectation _expected = null!;
    private long _start;
    private long _hopelessUntil;
    private DfaState? _state;
    private long _unclosedFor;
    private bool _hitEnd;
    private bool _isProbe;

    // The best match so far is a keyword or an owner of keywords, which a longer match of an owner would rule out.
    private bool _canBeHidden;

    public DfaRunner Runner => _runner;

    /// <summary>For a parse that recovers: a whole token is not lost for the bytes after it.</summary>
    public bool EndsAtInvalidBytes { get; set; }

    public bool IsMatching { get; private set; }

    /// <summary>How far the latest match has read. After <see cref="ScanStatus.InvalidBytes"/>, where they are.</summary>
    public long Reach { get; private set; }

    /// <summary>The first token that was still possible at the end of the input, and lost to a shorter one or to none.</summary>
    public CutOffToken? CutOff { get; private set; }

    /// <summary>A token that the latest match wanted, and had to give up for having too many threads.</summary>
    public TokenId? Overflowed { get; private set; }

    /// <summary>After a token has been chosen, those of its tier that the parser can use.</summary>
    public ReadOnlySpan<TokenId> Usable => CollectionsMarshal.AsSpan(_usable);

    /// <param name="start">Where to match.</param>
    /// <param name="expected">The tokens to match.</param>
    /// <param name="isProbe">They are not those that the parser expects, so no error or list of candidates may come of it.</param>
    public void Begin(long start, Expectation expected, bool isProbe = false)
    {
        if (start > _hopelessUntil && _hopeless.Count > 0)
        {
            budget.Charge((long)-BytesPerMemo * _hopeless.Count);
            _hopeless.Clear();
        }
        _start = start;
        Reach = start;
        _state = _runner.StartAt(start);
        _expected = lexicon.IgnoresParser ? lexicon.Anything : expected;
        _isProbe = isProbe || lexicon.IgnoresParser;
        IsMatching = true;
        Overflowed = null;
        _unclosedFor = 0;
        _hitEnd = false;
        _canBeHidden = false;
        _matches.Clear();
        _sinceLastMatch.Clear();
        _unclosed?.Begin();
    }

    public void Abandon() => IsMatching = false;

    public void ForgetCutOff() => CutOff = null;

    /// <summary>Reads on, and says <see cref="ScanStatus.Arrived"/> once the match is decided.</summary>
    public ScanStatus Continue(bool isFinal)
    {
        _runner.IsFinal = isFinal;
        UInt128 relevant = lexicon.Relevant(_expected);
        while (_state is not null && (_state.AheadMask & relevant) != 0)
        {
            ScanStatus status = _runner.TryMove(_state, Reach, out DfaMove move, out int length);
            if (status == ScanStatus.InvalidBytes && EndsAtInvalidBytes && _matches is [.., var last] && last.End == Reach)
                break;
            Reach = status == ScanStatus.InvalidBytes ? _runner.InvalidAt : Reach;
            if (status != ScanStatus.Arrived)
                return status;
            if (_state.IsConditional)
                TryRecord(move.Matches);
            _hitEnd = length == 0;
            if (move.Next == DfaState.Dead || !Step(move.Next, length))
                break;
        }

        IsMatching = false;
        if (Overflowed is not null || _unclosedFor >= MaxUnclosed)
        {
            if (_hitEnd)
                _unclosed?.NoteNeverClosed(_expected);
            _matches.Clear();
            return ScanStatus.Arrived;
        }
        foreach ((DfaState state, long position) in _sinceLastMatch)
        {
            if (_hopeless.TryAdd((_expected, _canBeHidden, state, position), _hitEnd))
                budget.Charge(BytesPerMemo);
            _hopelessUntil = Math.Max(_hopelessUntil, position);
        }
        return ScanStatus.Arrived;
    }

    /// <summary>Gives the decided match.</summary>
    public bool TryChoose(out TokenMatch match)
    {
        bool found = TryChooseLongest(out match);
        if (_hitEnd && match.End < Reach && CutOff is null && !_isProbe)
        {
            TokenId[] possible = Array.FindAll(_state!.Ahead, token => lexicon.IsWanted(token, _expected));
            CutOff = possible.Length > 0 ? new CutOffToken(_start, possible, _state.Matches.Tokens.Length > 0) : null;
        }
        return found;
    }

    /// <summary>What the match in progress may turn out to be, of the expected tokens; or null if it may be skipped text.</summary>
    public TokenId[]? Candidates()
    {
        SortedSet<TokenId> tokens = [.. _state!.Ahead];
        foreach ((Lexeme lexeme, _) in _matches)
        {
            if (lexeme.IsSkipped)
                return null;
            tokens.UnionWith(lexeme.Tiers.SelectMany(tier => tier));
        }
        return _isProbe || tokens.Any(token => model[token].IsSkipped && _expected.MaySkip)
            ? null
            : [.. tokens.Where(_expected.Contains)];
    }

    private bool Step(DfaState next, int length)
    {
        _state = next;
        Reach += length;
        if (next.Overflowed.Length > 0 && (Overflowed = FirstWanted(next.Overflowed)) is not null)
            return false;
        if (next.Unclosed.Length > 0 && !lexicon.IgnoresParser && FirstWanted(next.Unclosed) is not null)
            _unclosedFor++;
        bool isMatch = TryRecord(next.Matches);
        if (_unclosedFor >= MaxUnclosed && EndsAtInvalidBytes && (_unclosed ??= new(budget)).IsNeverClosed(_expected, next, Reach, length))
            return SkipToEnd();
        if (Reach >> MemoShift == (Reach - length) >> MemoShift)
            return true;
        budget.Check();

        // The caller's predicates may answer otherwise the next time.
        if (isMatch || _runner.Predicates is not null)
            return true;
        if (_hopeless.TryGetValue((_expected, _canBeHidden, next, Reach), out bool endsInput))
            return endsInput && SkipToEnd();

        // Past the point of no return there is nothing to remember.
        if (_unclosedFor < MaxUnclosed)
            _sinceLastMatch.Add((next, Reach));
        return true;
    }

    /// <summary>
    /// Ends the match as if it had read to the end of the input, so that an error reads the same with a memo and without.
    /// </summary>
    private bool SkipToEnd()
    {
        (Reach, _hitEnd) = (text.End, true);
        return false;
    }

    private TokenId? FirstWanted(TokenId[] tokens)
    {
        foreach (TokenId token in tokens)
        {
            if (lexicon.IsWanted(token, _expected))
                return token;
        }
        return null;
    }

    /// <summary>This must be exact, and not go by masks: a match that is recorded in vain defeats the memo.</summary>
    private bool Matters(Lexeme lexeme)
    {
        foreach (TokenId[] tier in lexeme.Tiers)
        {
            foreach (TokenId token in tier)
            {
                if (_expected.Contains(token))
                    return true;
            }
        }
        return (lexeme.IsSkipped && _expected.MaySkip) || (_canBeHidden && lexeme.KeywordOwners.Length > 0);
    }

    private bool TryRecord(AcceptSet matches)
    {
        if (matches == AcceptSet.Empty || lexicon.LexemeOf(matches) is var lexeme && !Matters(lexeme))
            return false;
        _sinceLastMatch.Clear();
        _unclosed?.Begin();
        _unclosedFor = 0;

        // A match that look-ahead has confirmed takes the place of what was known without it.
        if (_matches.Count > 0 && _matches[^1].End == Reach)
            _matches.RemoveAt(_matches.Count - 1);
        int earlier = _matches.Count - 1;
        while (earlier >= 0 && _matches[earlier].Lexeme != lexeme
            && !_matches[earlier].Lexeme.Matches.AsSpan().SequenceEqual(lexeme.Matches))
            earlier--;
        bool onlyGrows = earlier >= 0 && earlier == _matches.Count - 1;
        if (earlier >= 0)
            _matches.RemoveAt(earlier);
        _matches.Add((lexeme, Reach));
        if (lexicon.HasKeywords && !onlyGrows)
            _canBeHidden = TryChooseLongest(out TokenMatch best) && best.Tier is not null && _usable.Exists(lexicon.CanBeHidden);
        return true;
    }

    private bool TryChooseLongest(out TokenMatch match)
    {
        _longerOwners.Clear();
        for (int i = _matches.Count - 1; i >= 0; i--)
        {
            (Lexeme lexeme, long end) = _matches[i];
            match = new TokenMatch(lexeme, null, end);
            foreach (TokenId[] tier in lexeme.Tiers)
            {
                // A line break is one whether or not the parser can use it, except where nothing can be skipped.
                if (lexeme.IsBreak && _expected.MaySkip)
                    return true;
                _usable.Clear();
                foreach (TokenId candidate in tier)
                {
                    if (_expected.Contains(candidate) && !lexicon.IsHiddenBy(candidate, _longerOwners))
                        _usable.Add(candidate);
                }
                if (_usable.Count > 0)
                {
                    match = match with { Tier = tier };
                    return true;
                }
            }
            if (lexeme.IsSkipped && _expected.MaySkip)
                return true;
            _longerOwners.AddRange(lexeme.KeywordOwners);
        }
        match = new TokenMatch(null!, null, _start);
        return false;
    }
}
