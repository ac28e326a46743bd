using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// The lexer for <c>%indent</c>. It makes newlines, indents and dedents of line breaks, by the rules of <see cref="Layout"/>.
/// </summary>
internal sealed class LayoutLexing(ScanContext scan, LayoutTokens tokens) : DirectedLexing(scan)
{
    private readonly Lexeme _indent = new([[tokens.Indent]], null, []);
    private readonly Lexeme _dedent = new([[tokens.Dedent]], null, []);

    // The start of the input has been passed, with its indentation.
    private bool _hasBegun;

    // The careful matcher is looking whether a line has a token here, or more skipped text.
    private bool _isProbingLine;

    public override bool AllowsBatches => base.AllowsBatches && _hasBegun;

    public override int GuessCount => Scan.Recognizer.Grammar.Model.Tokens.Any(token => token.Bracket != 0) ? 2 : 1;

    public override void Begin()
    {
        base.Begin();
        Scan.State.Indentation = 0;
        _hasBegun = false;
    }

    public override void Enter(LexerState state)
    {
        base.Enter(state);
        _hasBegun = true;
    }

    public override void Forget()
    {
        base.Forget();
        _isProbingLine = false;
    }

    /// <summary>A state can be guessed at a line break, which is within brackets or not.</summary>
    public override (long Position, LexerSnapshot State) Guess(long position, int guess) => (
        Scan.Text.LineEnd(position, Scan.Text.End),
        guess == 0 ? new([LexerStack.AnyLevel], 0, false) : new([LexerStack.Bracket], LexerState.InLine, false));

    public override void PrepareFor(long position)
    {
        if (Scan.State.Indentation == LexerState.InLine)
            return;
        Scan.State.Indentation = 0;
        for (long start = Math.Min(Scan.Recognizer.Position, position); start < position;)
        {
            start += Math.Max(Scan.Text.Decode(start, out int codePoint), Scan.Text.Codec.UnitBytes);
            Scan.State.Indentation = Layout.After(Scan.State.Indentation, codePoint);
        }
        LayOut();
    }

    public override bool TryLayOut() => LayOut() == ScanStatus.Arrived;

    /// <summary>Ends the last line, and every level of indentation.</summary>
    public override bool TryReadEnd()
    {
        ref LexerState state = ref Scan.State;
        if (state.Indentation == LexerState.InLine && !(Layout.BreakCounts(state, Scan.Stack) && Scan.TrySupply(tokens.Newline)))
            return false;
        for (state.Indentation = 0; !Scan.Stack.IsBottom(state.Top); state.Top = Scan.Stack.Pop(state.Top))
        {
            if (!Scan.TrySupply(tokens.Dedent))
                return false;
        }
        return true;
    }

    public override Cut Cut(Lexeme lexeme, ReadOnlySpan<byte> text, ref LexerState state)
    {
        if (lexeme.IsBreak)
        {
            bool counts = Layout.BreakCounts(state, Scan.Stack);
            int length = Scan.Text.Codec.UnitBytes == 1
                ? Measure(text, ref state)
                : 2 * Measure(MemoryMarshal.Cast<byte, char>(text), ref state);
            return !Scan.Text.Codec.HasAsciiUnits || (!counts && Scan.Hooks?.Watches(lexeme) == true) ? default
                : counts ? new(CutKind.Token, lexeme, length)
                : new(CutKind.Skipped);
        }
        if (lexeme.Tiers.Length == 0 && state.Indentation == 0
            && (!Scan.Text.Codec.HasAsciiUnits || text is [(byte)' ' or (byte)'\t' or (byte)'\f', ..]))
            return default;
        if (lexeme.Tiers.Length == 0)
            return base.Cut(lexeme, text, ref state);
        if (state.Indentation == LexerState.InLine)
            return Layout.TryPass(lexeme.Bracket, ref state, Scan.Stack) ? new(CutKind.Token, lexeme, text.Length) : default;
        return !lexeme.CanBeginLine ? default : Layout.Step(ref state, Scan.Stack) switch
        {
            LayoutStep.None => new(CutKind.Again),
            LayoutStep.Indent => new(CutKind.EmptyBefore, _indent),
            LayoutStep.Dedent => new(CutKind.EmptyAfterLast, _dedent),
            _ => default,
        };
    }

    protected override ScanStatus ReadToken(bool isFinal)
    {
        Scan.State.Top = Scan.Stack.Compact(Scan.State.Top);
        if (!_hasBegun)
            return PassFirstIndentation(isFinal);
        if (!IsMatching && (_isProbingLine = Scan.State.Indentation != LexerState.InLine))
        {
            Scan.Refusal = null;
            Scan.Careful.Begin(Scan.Position, Scan.Lexicon.LineStart, isProbe: true);
        }
        if (!_isProbingLine)
            return base.ReadToken(isFinal);
        if (Probe(isFinal, out TokenMatch? match) == ScanStatus.Starved)
            return ScanStatus.Starved;
        _isProbingLine = false;
        return match is { Tier: null } skipped && Scan.Expected.MaySkip ? Take(skipped) : LayOut();
    }

    protected override ScanStatus Take(TokenMatch match)
    {
        if (match.Lexeme.IsBreak && (match.Tier is null || match.Tier == match.Lexeme.Tiers[0]))
            return TakeBreak(match.End);
        if (match.Tier is null && Scan.State.Indentation == 0)
            Scan.State.Indentation = IndentationAfterJoin(match.End);
        if (match.Tier is null)
            return base.Take(match);
        LexerState next = Scan.State with { IsSpaced = false };
        if (!Layout.TryPass(Scan.Lexicon.BracketOf(match.Tier), ref next, Scan.Stack) || !Scan.TryRead(Scan.Careful.Usable, match.End))
            return ScanStatus.Rejected;
        Scan.State = next;
        return Scan.Pass(Scan.Careful.Usable, match.End);
    }

    /// <summary>Takes the indentation from a line break with its white space, and gives the length of the break itself.</summary>
    private int Measure<TUnit>(ReadOnlySpan<TUnit> units, ref LexerState state)
        where TUnit : unmanaged
    {
        int length = units.Length > 1 && Matcher.UnitAt(units, 1) == '\n' ? 2 : 1;
        if (Scan.Stack[state.Top] == LexerStack.Bracket)
            return length;
        long indentation = 0;
        for (int index = length; index < units.Length; index++)
            indentation = Layout.After(indentation, (int)Matcher.UnitAt(units, index));
        state.Indentation = indentation;
        return length;
    }

    /// <summary>
    /// Skipped text that begins in column 0 and ends the line, as a backslash does, leaves the indentation to the next line. This measures
    /// the skipped match that ends at a position, if it is the white space at the start of such a line.
    /// </summary>
    private long IndentationAfterJoin(long end)
    {
        long indentation = 0;
        Scan.Text.TryDecodeBefore(Scan.Position, out int codePoint, out _);
        for (long position = codePoint is '\n' or '\r' ? Scan.Position : end; position < end;)
        {
            position += Scan.Text.Decode(position, out codePoint);
            if (codePoint is not (' ' or '\t' or '\f'))
                break;
            indentation = Layout.After(indentation, codePoint);
        }
        return indentation;
    }

    /// <summary>It goes a character at a time.</summary>
    private ScanStatus PassFirstIndentation(bool isFinal)
    {
        int length = Scan.Text.Decode(Scan.Position, out int codePoint);
        if (length == TextCodec.Incomplete && !isFinal)
            return ScanStatus.Starved;
        _hasBegun = length <= 0 || codePoint is not (' ' or '\t' or '\f');
        if (_hasBegun)
            return ScanStatus.Arrived;
        Scan.State.Indentation = Layout.After(Scan.State.Indentation, codePoint);
        Scan.Skip(Scan.Position + length, SkippedText.NoToken, spaces: false);
        return ScanStatus.Arrived;
    }

    /// <summary>Reads the indent or the dedents before the first token of a line.</summary>
    private ScanStatus LayOut()
    {
        while (Scan.State.Indentation != LexerState.InLine)
        {
            LexerState next = Scan.State;
            string? refusal = Layout.Step(ref next, Scan.Stack) switch
            {
                LayoutStep.NoSuchLevel => "this line returns to no level of indentation that is open",
                LayoutStep.MixedTabs => "this line's indentation mixes tabs and spaces in another way than that of the lines before it",
                LayoutStep.Indent when !Scan.TrySupply(tokens.Indent, Scan.Position) => "unexpected indentation",
                LayoutStep.Dedent when !Scan.TrySupply(tokens.Dedent) => "unexpected end of an indented block",
                _ => null,
            };
            if (refusal is not null)
            {
                Scan.Refusal = refusal;
                return Refuse();
            }
            Scan.State = next;
        }
        return ScanStatus.Arrived;
    }

    private ScanStatus TakeBreak(long end)
    {
        long indentation = 0, breakEnd = Scan.Position;
        for (long position = Scan.Position; position < end;)
        {
            position += Scan.Text.Decode(position, out int codePoint);
            breakEnd = codePoint is '\n' or '\r' ? position : breakEnd;
            indentation = Layout.After(indentation, codePoint);
        }
        bool counts = Layout.BreakCounts(Scan.State, Scan.Stack);
        if (counts && !Scan.TryRead([tokens.Newline], breakEnd))
            return Refuse();
        Scan.Position = counts ? breakEnd : Scan.Position;
        if (Scan.Position < end)
            Scan.Skip(end, SkippedText.NoToken, spaces: !counts);
        Scan.State.Indentation = Scan.Stack[Scan.State.Top] == LexerStack.Bracket ? LexerState.InLine : indentation;
        return counts ? Scan.Pass([tokens.Newline], end) : ScanStatus.Arrived;
    }
}
