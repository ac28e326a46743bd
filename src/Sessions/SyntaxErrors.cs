namespace Strands;

/// <summary>
/// Puts into words why a parse of text stopped. It reads only the closed frontier and a bounded stretch of text,
/// so the message is the same however the input was cut.
/// </summary>
/// <param name="recognizer">The parse, standing before the token that failed.</param>
/// <param name="scanner">Its scanner.</param>
/// <param name="lexicon">Its tokens.</param>
/// <param name="text">The input.</param>
/// <param name="head">Its first bytes.</param>
/// <param name="open">As <see cref="OpenRuleOf"/>.</param>
internal sealed class SyntaxErrors(Recognizer recognizer, Scanner scanner, Lexicon lexicon, SourceText text, byte[] head, OpenRule? open)
{
    public const string EndOfInput = "end of input";

    private const int MaxFoundCharacters = 60;

    private readonly GrammarModel _model = recognizer.Grammar.Model;
    private readonly Expectation _expected = scanner.Expected;

    /// <summary>What may have caused the error further back.</summary>
    public Phrase[] Notes { get; init; } = [];

    /// <summary>It reads no further than this into a token that goes wrong.</summary>
    public long MaxTokenBytes { get; init; } = long.MaxValue;

    public static bool HasEnoughText(SourceText text, long position) =>
        text.End - position >= InputErrors.BytesPastError && Excerpt.IsComplete(text, position);

    /// <summary>None for a grammar of ANTLR's: its losing parses are dropped all along, so the answer would depend on the chunks.</summary>
    public static OpenRule? OpenRuleOf(Recognizer recognizer) =>
        recognizer.Grammar.Model.Dialect.IsLeftToRight ? null : OpenRules.InnermostUnfinished(recognizer);

    /// <summary>A syntax error with what was expected and the rule still open, for text and for tokens from the caller alike.</summary>
    public static Diagnostic Unexpected(
        Recognizer recognizer,
        Expectation expected,
        DiagnosticKind kind,
        Phrase message,
        string? found,
        SourceSpan span,
        Func<long, SourceLocation> locate,
        OpenRule? open,
        string? help = null,
        params Phrase[] notes)
    {
        return new Diagnostic(kind, message, span, open?.Start, notes)
        {
            Location = locate(span.Start),
            End = locate(span.End),
            Found = found,
            Expected = [.. recognizer.Grammar.Model.NamesOf(expected.Tokens), .. expected.CanEnd ? [EndOfInput] : Array.Empty<string>()],
            OpenRule = open is null ? null : recognizer.Grammar.Tables.Vocabulary.Kinds[open.Value.Kind].Symbol,
            OpenRuleLocation = open is null ? null : locate(open.Value.Start),
            Help = help ?? StartHint(recognizer.Grammar.Model),
        };
    }

    private static string? StartHint(GrammarModel model) => model.OtherStarts is not [string other, ..] others
        ? null
        : $"the grammar names no start rule, so {DisplayText.Quote(model.Rules[model.Start].Name)} was taken. It could also be "
            + $"{string.Join(" or ", others.Take(3).Select(name => DisplayText.Quote(name)))}: "
            + $"give --start {other}, or GrammarOptions.Start";

    public Diagnostic At(long position)
    {
        CutOffToken? cutOff = scanner.Careful.CutOff;
        if (position < text.End && text.Decode(position, out _) <= 0)
            return InputErrors.InvalidBytes(text, head, position);
        if (scanner.Refusal is { } refusal)
            return Unexpected(DiagnosticKind.UnexpectedInput, refusal, null, new(text, position, position), null);
        if (cutOff is { IsOtherToken: false })
            return Unfinished(cutOff.Tokens, cutOff.Start, isReadOtherwise: position == text.End);
        if (scanner.Hooks?.CutOff is var (callers, start) && start == position)
            return Unfinished([callers], start, isReadOtherwise: false);
        if (position == text.End)
        {
            string? hint = EncodingHint(position) ?? SkippedTokenHint(position) ?? SuppliedTokenHint();
            return Unexpected(DiagnosticKind.UnexpectedEnd, $"unexpected {EndOfInput}", null, new(text, position, position), hint);
        }

        (long end, string? name) = LongestToken(position);
        Phrase? broken = end > position ? null : BrokenToken(position, out end);
        end = end > position ? end : position + text.Decode(position, out _);
        string found = text.GetString(position, Math.Min(end, position + 1024));
        Phrase message = broken ?? $"unexpected {(name is null ? "" : $"{name} ")}{DisplayText.Quote(found)}";
        DiagnosticKind kind = cutOff is null ? DiagnosticKind.UnexpectedInput : DiagnosticKind.UnexpectedEnd;
        string? help = EncodingHint(position) ?? (lexicon.IgnoresParser || _model.Layout is not null ? null : LineBreakHint(position))
            ?? KeywordHint(found) ?? SkippedTokenHint(position)
            ?? NoSkipHint(found) ?? SuppliedTokenHint();
        return Unexpected(kind, message, found, new(text, position, end), help);
    }

    private Diagnostic Unexpected(DiagnosticKind kind, Phrase message, string? found, SourceSpan span, string? help) =>
        Unexpected(recognizer, _expected, kind, message, found, span, text.Locate, open, help, Notes);

    /// <summary>If the token's text also reads as shorter ones, then what may follow those is expected too.</summary>
    private Diagnostic Unfinished(TokenId[] tokens, long start, bool isReadOtherwise)
    {
        string[] names = _model.NamesOf(tokens.Any(_expected.Contains) ? tokens.Where(_expected.Contains) : tokens);
        return new Diagnostic(DiagnosticKind.UnexpectedEnd, $"unexpected {EndOfInput} within a token", new(text, text.End, text.End), start)
        {
            Expected = isReadOtherwise ? [.. names.Union(_model.NamesOf(_expected.Tokens))] : names,
            OpenRule = names[0],
            Help = EncodingHint(start),
        };
    }

    /// <summary>The longest match of any token, within what the excerpt shows, and its name if it has one.</summary>
    private (long End, string? Name) LongestToken(long position)
    {
        long limit = position;
        for (int count = 0; count < MaxFoundCharacters && text.Decode(limit, out int next) is > 0 and int length; count++)
        {
            if (next is '\n' or '\r')
                break;
            limit += length;
        }
        (AcceptSet matches, long end, _) = lexicon.LongestNarrow(text, position, limit, scanner.Mode);
        return (end, lexicon.LexemeOf(matches).Tiers is [[TokenId token, ..], ..] ? _model[token].Name : null);
    }

    /// <summary>If an expected token begins here and goes wrong further on, says where.</summary>
    private Phrase? BrokenToken(long start, out long end)
    {
        var runner = new DfaRunner(lexicon.Dfa, text, Budget.Unlimited) { IsFinal = true, Start = scanner.Mode };
        DfaState state = runner.StartAt(start)!;
        int length = 0;
        Expectation wanted = lexicon.IgnoresParser ? lexicon.Anything : _expected;
        for (end = start; (state.AheadMask & lexicon.Relevant(wanted)) != 0; end += length)
        {
            if (end - start > MaxTokenBytes)
                return $"{_model.NamesOf(state.Ahead.Where(wanted.Contains)).FirstOrDefault() ?? "a token"} begins here, and is not closed";
            if (runner.TryMove(state, end, out DfaMove move, out length) != ScanStatus.Arrived || move.Next == DfaState.Dead)
                break;
            state = move.Next;
        }
        text.Decode(end, out int codePoint);
        string[] names = end == start ? [] : _model.NamesOf(state.Ahead.Where(wanted.Contains));
        if (names.Length > 0 && end == text.End && lexicon.IgnoresParser)
            return $"{names[0]} begins here, and is never closed";
        if (names.Length == 0 || length <= 0)
            return null;
        return new($"{string.Join(" or ", names.Take(3))} begins here, but cannot go on with '{DisplayText.Visible(codePoint)}' at ", end);
    }

    private string? EncodingHint(long position) => InputErrors.EncodingHint(text, head, position);

    private string? LineBreakHint(long position)
    {
        if (_expected.CanEnd && InputErrors.FinalLineBreakHint(text, position) is { } hint)
            return hint;
        text.Decode(position, out int codePoint);
        IEnumerable<TokenId> Beginning(string start) =>
            start.Aggregate(lexicon.Dfa.Start(DfaState.NoCharacter), (from, next) => lexicon.Dfa.Move(from, next).Next) is var state
                ? state.Ahead.Concat(state.Matches.Tokens)
                : [];

        // A token that begins with any other control character too, as [^\n]+ does, says nothing about line ends.
        bool CanBegin(string lineBreak, bool orSkipped) => Beginning(lineBreak).Except(Beginning("\u0001"))
            .Any(token => _expected.Contains(token) || (orSkipped && _model[token].IsSkipped));
        return codePoint switch
        {
            '\r' when CanBegin("\n", orSkipped: true) => CanBegin("\r\n", orSkipped: true)
                ? "this CR has no LF after it, and the grammar allows only LF or CRLF here"
                : @"the input's lines end in CR or CRLF, and the grammar allows only LF here: add \r to it",
            '\n' when CanBegin("\r", orSkipped: false) || CanBegin("\r\n", orSkipped: true) =>
                "the input's lines end in LF, and the grammar wants CR or CRLF here",
            _ => null,
        };
    }

    private string? KeywordHint(string found)
    {
        TokenId[] owners = [.. lexicon.LexemeOf(found).KeywordOwners.Where(_expected.Contains)];
        return owners.Length == 0 ? null : $"{DisplayText.Quote(found)} is a keyword, so it cannot be a {_model.NamesOf(owners)[0]}";
    }

    /// <summary>Skipped text is the longer match, so it takes in a token of white space, such as a line break, that touches it.</summary>
    private string? SkippedTokenHint(long position)
    {
        long start = Math.Max(recognizer.Position, text.FirstCharacter);
        string skipped = lexicon.IgnoresParser || position - start > Excerpt.ReachBytes / 2 ? "" : text.GetString(start, position);
        TokenId[] taken = [.. skipped.Where(char.IsWhiteSpace).Distinct()
            .SelectMany(space => lexicon.LexemeOf($"{space}").Tiers.SelectMany(tier => tier)).Where(_expected.Contains)];
        return taken.Length == 0
            ? null
            : $"skipped text before this took in a {_model.NamesOf(taken)[0]}: leave that character out of the %skip patterns";
    }

    private string? NoSkipHint(string found) =>
        !_expected.MaySkip && lexicon.LexemeOf(found).IsSkipped ? "no text can be skipped here, within a %noskip rule" : null;

    private string? SuppliedTokenHint()
    {
        TokenId[] supplied = Array.FindAll(_expected.Tokens, token => _model[token].Pattern is null);
        return supplied.Length == 0 || lexicon.IgnoresParser || _model.Layout is not null || scanner.Hooks is not null
            ? null
            : $"{_model[supplied[0]].Display} is a %token, which only a program can supply; for indentation, there is %indent";
    }
}
