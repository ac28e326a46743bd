namespace Strands;

/// <summary>
/// ANTLR's lexer, which ignores the parser. It has modes, tokens that are matched in several parts, and the caller's code.
/// Nothing changes until a token is whole, so the position is always the start of one.
/// </summary>
internal sealed class ModeLexing : Lexing
{
    // Modes can fall through to each other in a circle.
    private const int MaxFalls = 1000;

    private readonly GrammarModel _model;
    private readonly CodeRunner? _code;
    private (long Position, int Count) _falls;

    // If the token has begun with other rules' matches: where they end, and the stack that they left.
    private (long End, int Top)? _more;

    // The careful matcher has decided, and the caller's code waits for the text that it may peek at.
    private bool _waitsForText;

    public ModeLexing(ScanContext scan, ParseHooks? hooks)
        : base(scan)
    {
        _model = scan.Recognizer.Grammar.Model;
        _code = hooks is { Code.Count: > 0 } ? new CodeRunner(hooks, scan) : null;
    }

    public override bool AllowsBatches => base.AllowsBatches && _more is null && !_waitsForText && _code?.AllowsBatches != false;

    public override int BytesAhead => _code is null ? 0 : CodeRunner.BytesAhead;

    public override int GuessCount => _model.Modes.Count;

    public override long? KeptFrom => _code?.KeptFrom;

    public override void Forget()
    {
        base.Forget();
        (_more, _falls, _waitsForText) = (null, default, false);
    }

    public override int ModeOf(in LexerState state) => (int)Scan.Stack[state.Top];

    public override Cut Cut(Lexeme lexeme, ReadOnlySpan<byte> text, ref LexerState state)
    {
        TokenDefinition? fall = text.IsEmpty && Scan.Lexicon.FallOf(ModeOf(state)) is { } rule ? _model[rule] : null;
        LexerCommand? command = fall?.Command ?? lexeme.Command;
        if (command is not null)
        {
            if (Scan.Stack.Follow(state.Top, command.Steps) is not int top)
                return default;
            state.Top = top;
        }
        return command?.IsMore == true ? new(CutKind.More)
            : fall is null ? base.Cut(lexeme, text, ref state)
            : fall.IsSkipped ? new(CutKind.Again)
            : default;
    }

    protected override ScanStatus ReadToken(bool isFinal)
    {
        CarefulMatcher careful = Scan.Careful;
        Scan.State.Top = _more is null ? Scan.Stack.Compact(Scan.State.Top) : Scan.State.Top;
        (long from, int top) = _more ?? (Scan.Position, Scan.State.Top);
        if (!careful.IsMatching && !_waitsForText)
        {
            Scan.Refusal = null;
            careful.Runner.Start = (int)Scan.Stack[top];
            careful.Runner.Predicates = _code?.PredicatesFrom(Scan.Position);
            careful.Begin(from, Scan.Lexicon.Anything);
        }
        _code?.IsFinal = isFinal;
        if (!_waitsForText && careful.Continue(isFinal) is var status and not ScanStatus.Arrived)
            return status;
        _waitsForText = false;
        if (!careful.TryChoose(out TokenMatch match))
            return FallThrough(from, top) ?? RefuseAt(from);
        if (_waitsForText = _code?.HasTextAfter(match.End) == false)
            return ScanStatus.Starved;
        Scan.Recognizer.Costs?.NoteSlowMatch(match.Lexeme.Matches, careful.Reach - from, from);

        LexerCommand? command = match.Lexeme.Command;
        var outcome = new LexerOutcome(match.Tier?[0], command?.IsMore == true, command?.Steps ?? []);
        outcome = command is null || _code is null ? outcome : _code.Act(command.Actions, outcome, Scan.Position, match.End);
        if (Scan.Stack.Follow(top, outcome.Steps) is not int newTop)
        {
            Scan.Refusal = "this token pops a mode that was never pushed";
            return ScanStatus.Rejected;
        }
        _more = outcome.IsMore ? (match.End, newTop) : null;
        return outcome.IsMore ? ScanStatus.Arrived : Take(match, outcome.Token, newTop);
    }

    private ScanStatus RefuseAt(long position)
    {
        Scan.Refusal = _more is null ? null
            : position == Scan.Text.End ? new("a token begins here, and is never closed")
            : new Phrase("a token begins here, and goes wrong at ", position);
        _more = null;
        return Refuse();
    }

    /// <summary>Where no rule matches any text, one that matches nothing may change the mode. Gives null if none does.</summary>
    private ScanStatus? FallThrough(long from, int top)
    {
        _falls = (from, _falls.Position == from ? _falls.Count + 1 : 0);
        if (Scan.Lexicon.FallOf((int)Scan.Stack[top]) is not { } token || _falls.Count > MaxFalls
            || _model[token] is not { Command: { } command } rule || Scan.Stack.Follow(top, command.Steps) is not int newTop)
        {
            return null;
        }
        _more = command.IsMore ? (from, newTop) : null;
        if (command.IsMore)
            return ScanStatus.Arrived;
        if (!rule.IsSkipped && !Scan.TryRead([command.Type ?? token], from))
            return null;
        if (rule.IsSkipped && from > Scan.Position)
            Scan.Skip(from, token.Index);
        Scan.State.Top = newTop;
        Scan.Position = from;
        return ScanStatus.Arrived;
    }

    private ScanStatus Take(TokenMatch match, TokenId? type, int top)
    {
        long start = Scan.Position;
        if (type is not { } token)
        {
            Scan.State.Top = top;
            Scan.Skip(match.End, (match.Tier?[0] ?? match.Lexeme.SkippedAs).Index);
            Scan.Hooks?.Skipped(match.Lexeme, start, match.End);
            return ScanStatus.Arrived;
        }
        if (!Scan.TryRead([token], match.End))
            return Refuse();
        _code?.Pass(new TokenSpan(token, start, match.End));
        Scan.State.Top = top;
        return Scan.Pass([token], match.End);
    }
}
