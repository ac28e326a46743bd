namespace Strands;

/// <summary>
/// What a lexer makes of a match: a token or, with none, skipped text; or the start of the next; and its changes of mode.
/// </summary>
internal readonly record struct LexerOutcome(TokenId? Token, bool IsMore, ModeStep[] Steps);

/// <summary>Calls the predicates and actions that the caller has supplied for one parse.</summary>
internal sealed class CodeRunner
{
    /// <summary>What the code may peek at is there before it is called.</summary>
    public const int BytesAhead = (CodeContext.MaxPeek + 1) * TextCodec.MaxCharacterBytes;

    private readonly ParseHooks _hooks;
    private readonly HookRunner _calls;
    private readonly SourceText _text;
    private readonly CodeContext _context;
    private readonly Func<int, long, bool?> _askInToken;
    private readonly GuardKeeper? _guards;
    private readonly bool _hasLexerCode;

    // For the latest token that had actions: their outcomes, by the end of each match that it consists of.
    private readonly Dictionary<long, LexerOutcome> _outcomes = [];
    private long _actedFrom;
    private TokenSpan? _previous;
    private long _tokenStart;

    public CodeRunner(ParseHooks hooks, ScanContext scan)
    {
        _hooks = hooks;
        _calls = scan.Hooks!;
        _text = scan.Text;
        _context = new CodeContext(hooks, _text);
        _askInToken = (code, position) =>
            HasTextAfter(position) ? Ask(code, _previous, new TokenSpan(null, _tokenStart, position), position) : null;
        _hasLexerCode = hooks.Code.Keys.Any(code => !hooks.Model.Code[code].IsPredicate || scan.Lexicon.Dfa.Asks(code));
        RuleTables tables = scan.Recognizer.Grammar.Tables;
        if (hooks.HasRulePredicates(tables))
            scan.Recognizer.Guards = _guards = new GuardKeeper(tables, (code, previous, next) => Ask(code, previous, next, next.Start));
    }

    public bool IsFinal { get; set; }

    /// <summary>The lexer's code must run in turn with the parser's, and so must calls that are logged.</summary>
    public bool AllowsBatches => !_hasLexerCode && _calls.Log is null;

    public long? KeptFrom => (_guards is null ? _previous : _guards.Passed)?.Start;

    public bool HasTextAfter(long position) => IsFinal || _text.End - position >= BytesAhead;

    /// <summary>For a token that starts at a position.</summary>
    public Func<int, long, bool?> PredicatesFrom(long start)
    {
        _tokenStart = start;
        return _askInToken;
    }

    /// <summary>Says that the parser has read a token.</summary>
    public void Pass(TokenSpan token) => _previous = _hasLexerCode ? token : null;

    /// <summary>A token that the parser has refused is matched again, after a hook or a repair. Its actions run only once.</summary>
    public LexerOutcome Act(int[] actions, LexerOutcome outcome, long start, long end)
    {
        if (actions.Length == 0)
            return outcome;
        if (start != _actedFrom)
            _outcomes.Clear();
        _actedFrom = start;
        return _outcomes.TryGetValue(end, out LexerOutcome earlier) ? earlier : _outcomes[end] = Run(actions, outcome, start, end);
    }

    private LexerOutcome Run(int[] actions, LexerOutcome outcome, long start, long end)
    {
        foreach (int action in actions)
        {
            if (!_hooks.Code.TryGetValue(action, out Func<CodeContext, bool>? code))
                continue;
            if (_calls.TryReplay(out LexerOutcome earlier))
            {
                outcome = earlier;
                continue;
            }
            _context.Enter(_previous, new TokenSpan(outcome.Token, start, end), end, outcome);
            code(_context);
            outcome = _calls.Note(_context.Leave()!.Value);
        }
        return outcome;
    }

    private bool Ask(int code, TokenSpan? previous, TokenSpan token, long position)
    {
        if (!_hooks.Code.TryGetValue(code, out Func<CodeContext, bool>? predicate))
            return true;
        if (_calls.TryReplay(out bool holds))
            return holds;
        _context.Enter(previous, token, position, null);
        holds = predicate(_context);
        _context.Leave();
        return _calls.Note(holds);
    }
}
