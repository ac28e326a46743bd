namespace Strands;

/// <summary>
/// What a lexer makes of a match: a token or, with none, skipped text; or the start of the next; and its changes of mode.
/// </summary>
internal readonly record struct LexerOutcome(TokenId? Token, bool IsMore, ModeStep[] Steps);

/// <summary>A token of the input, or with no kind its end.</summary>
internal readonly record struct TokenSpan(TokenId? Token, long Start, long End);

/// <summary>Calls the predicates and actions that the caller has supplied for one parse.</summary>
internal sealed class CodeRunner
{
    // What the code may peek at is there before it is called.
    private const int BytesAhead = (CodeContext.MaxPeek + 1) * TextCodec.MaxCharacterBytes;

    private readonly ParseHooks _hooks;
    private readonly HookRunner _calls;
    private readonly SourceText _text;
    private readonly CodeContext _context;
    private readonly Func<int, long, bool?> _askInToken;
    private readonly Dictionary<int, bool> _answers = [];
    private TokenSpan _next;
    private long _tokenStart;

    public CodeRunner(ParseHooks hooks, HookRunner calls, Recognizer recognizer, SourceText text)
    {
        _hooks = hooks;
        _calls = calls;
        _text = text;
        _context = new CodeContext(hooks, text);
        _askInToken = (code, position) => HasTextAfter(position) ? Ask(code, new TokenSpan(null, _tokenStart, position), position) : null;
        if (hooks.HasRulePredicates(recognizer.Grammar.Tables))
            recognizer.Guards = new GuardKeeper(recognizer.Grammar.Tables, AskInRule);
    }

    public bool IsFinal { get; set; }

    public long? KeptFrom => _context.Previous?.Start;

    public bool HasTextAfter(long position) => IsFinal || _text.End - position >= BytesAhead;

    /// <summary>For a token that starts at a position.</summary>
    public Func<int, long, bool?> PredicatesFrom(long start)
    {
        _tokenStart = start;
        return _askInToken;
    }

    /// <summary>Says what the parser is about to be given.</summary>
    public void Approach(TokenId? token, long start, long end)
    {
        _next = new TokenSpan(token, start, end);
        _answers.Clear();
    }

    /// <summary>Says that the parser has read it.</summary>
    public void Pass()
    {
        _context.Previous = _next;
        Approach(null, _next.End, _next.End);
    }

    public LexerOutcome Act(int[] actions, LexerOutcome outcome, long start, long end)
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
            _context.Enter(new TokenSpan(outcome.Token, start, end), end, outcome);
            code(_context);
            outcome = _calls.Note(_context.Leave()!.Value);
        }
        return outcome;
    }

    private bool AskInRule(int code) => _answers.TryGetValue(code, out bool holds) ? holds : _answers[code] = Ask(code, _next, _next.Start);

    private bool Ask(int code, TokenSpan token, long position)
    {
        if (!_hooks.Code.TryGetValue(code, out Func<CodeContext, bool>? predicate))
            return true;
        if (_calls.TryReplay(out bool holds))
            return holds;
        _context.Enter(token, position, null);
        holds = predicate(_context);
        _context.Leave();
        return _calls.Note(holds);
    }
}
