namespace Strands;

// The careful part for a lexer that ignores the parser: modes, tokens that are matched in several parts, and the caller's code.
// Nothing changes until a token is whole, so the position is always the start of one.
internal sealed partial class StatefulScanner
{
    // Modes can fall through to each other in a circle.
    private const int MaxFalls = 1000;

    private readonly CodeRunner? _code;
    private (long Position, int Count) _falls;

    // If the token has begun with other rules' matches: where they end, and the stack that they left.
    private (long End, int Top)? _more;

    /// <summary>The caller's code may still read the text from here on.</summary>
    public long? KeptFrom => _code?.KeptFrom;

    private int ModeOf(int top) => _hasModes ? (int)_stack[top] : 0;

    private ScanStatus ReadByCommands(bool isFinal)
    {
        (long from, int top) = _more ?? (Position, _state.Top);
        if (!Careful.IsMatching && _errand == Errand.Match)
        {
            Refusal = null;
            Careful.Runner.Mode = ModeOf(top);
            Careful.Runner.Predicates = _code?.PredicatesFrom(Position);
            Careful.Begin(from, Lexicon.Anything);
        }
        _code?.IsFinal = isFinal;
        if (_errand == Errand.Match && Careful.Continue(isFinal) is var status and not ScanStatus.Arrived)
            return status;
        _errand = Errand.Match;
        if (!Careful.TryChoose(out TokenMatch match))
        {
            if (FallThrough(from, top) is { } fallen)
                return fallen;
            Refusal = _more is null
                ? null
                : $"a token begins here, and {(from == Text.End ? "is never closed" : $"goes wrong at {Place(from)}")}";
            _more = null;
            return Refuse();
        }
        if (_code?.HasTextAfter(match.End) == false)
        {
            _errand = Errand.AskCaller;
            return ScanStatus.Starved;
        }

        LexerCommand? command = match.Lexeme.Command;
        var outcome = new LexerOutcome(match.Tier?[0], command?.IsMore == true, command?.Steps ?? []);
        outcome = command is null || _code is null ? outcome : _code.Act(command.Actions, outcome, Position, match.End);
        if (_stack.Follow(top, outcome.Steps) is not int newTop)
        {
            Refusal = "this token pops a mode that was never pushed";
            return ScanStatus.Rejected;
        }
        _more = outcome.IsMore ? (match.End, newTop) : null;
        return outcome.IsMore ? ScanStatus.Arrived : Take(match, outcome.Token, newTop);
    }

    /// <summary>Where no rule matches any text, one that matches nothing may change the mode. Gives null if none does.</summary>
    private ScanStatus? FallThrough(long from, int top)
    {
        _falls = (from, _falls.Position == from ? _falls.Count + 1 : 0);
        TokenDefinition? rule = Recognizer.Grammar.Model.Tokens
            .Where(token => token is { Command.Steps: [_, ..], Pattern.Emptiness: Emptiness.Always } && token.Command.Mode == ModeOf(top))
            .MaxBy(token => token.Priority);
        if (rule is null || _falls.Count > MaxFalls || _stack.Follow(top, rule.Command!.Steps) is not int newTop)
            return null;
        if (rule.Command.IsMore)
        {
            _more = (from, newTop);
            return ScanStatus.Arrived;
        }
        _more = null;
        var own = new TokenId(Recognizer.Grammar.Model.Tokens.Index().First(token => ReferenceEquals(token.Item, rule)).Index);
        if (!rule.IsSkipped && !TryRead([rule.Command.Type ?? own], Position, from, isText: true))
            return null;
        if (rule.IsSkipped && from > Position)
            Skip(from, own.Index);
        _state.Top = newTop;
        Position = from;
        return ScanStatus.Arrived;
    }

    private ScanStatus Take(TokenMatch match, TokenId? type, int top)
    {
        long start = Position;
        if (type is not { } token)
        {
            _state.Top = top;
            Skip(match.End, (match.Tier?[0] ?? match.Lexeme.SkippedAs).Index);
            Hooks?.Skipped(match.Lexeme, start, match.End);
            return ScanStatus.Arrived;
        }
        _code?.Approach(token, start, match.End);
        if (!TryRead([token], start, match.End, isText: true))
            return Refuse();
        _code?.Pass();
        _state.Top = top;
        Position = match.End;
        return Announce([token]);
    }

    private string Place(long position) => Text.Locate(position) is var place ? $"line {place.Line}, column {place.Column}" : "";
}
