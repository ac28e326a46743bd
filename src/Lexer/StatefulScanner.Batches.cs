using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

// The optimistic part. It changes the state as it finds tokens, ahead of the parser, and keeps a mark for each to go back to.
// Whatever is unusual ends the batch, and is left to the careful part.
internal sealed partial class StatefulScanner
{
    private readonly Mark[] _marks = new Mark[MaxBatch];

    // The leaves of an indent and of a dedent: after skipped text, and with none.
    private readonly TokenLeaf?[] _layoutLeaves = new TokenLeaf[4];

    protected override long RunOptimistically(long stopAt, bool readsChars) =>
        readsChars ? RunBatches<char>(stopAt) : RunBatches<byte>(stopAt);

    private long RunBatches<TUnit>(long stopAt)
        where TUnit : unmanaged
    {
        long zero = Position & -ZeroStep;
        int size = Unsafe.SizeOf<TUnit>();
        ReadOnlySpan<TUnit> units = MemoryMarshal.Cast<byte, TUnit>(Text.SpanAt(Position));
        int stop = (int)Math.Min(units.Length, ((stopAt - Position - 1) / size) + 1);
        Span<TreeRow> batch = stackalloc TreeRow[MaxBatch];

        int index = 0, reach = 0;
        for (bool goesOn = Recognizer.Position >= zero; goesOn && index < stop;)
        {
            _state.Top = _stack.Compact(_state.Top);
            int count = FindTokens(units, index, stop, batch[..BatchSize], out Mark next, out reach);
            goesOn = count == BatchSize;
            int read = Recognizer.ReadMany(batch[..count], zero);
            while (read < count && TryReadLesser(units, batch[read]))
                read += 1 + Recognizer.ReadMany(batch[(read + 1)..count], zero);
            Mark reached = read < count ? _marks[read] : next;
            NoteBatch(read, count, reached.Index - index, Math.Max(reach, next.Index) - reached.Index);
            goesOn &= read == count && !reached.IsPaused;
            _isPaused = reached.IsPaused;
            _beforeSkipped = read > 0 ? null : _beforeSkipped;
            _state = reached.State;
            index = reached.Index;
            if (_trivia is not null)
                CollectionsMarshal.SetCount(_trivia, reached.Trivia);
        }
        Recognizer.LeaveStack();
        long origin = Position;
        Position += (long)index * size;
        return origin + ((long)reach * size);
    }

    /// <summary>Fills a batch with leaves, and gives their number, the mark after them, and how far it looked.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private int FindTokens<TUnit>(ReadOnlySpan<TUnit> units, int index, int stop, Span<TreeRow> batch, out Mark mark, out int reach)
        where TUnit : unmanaged
    {
        uint size = (uint)Unsafe.SizeOf<TUnit>();
        uint bias = (uint)(Position & (ZeroStep - 1));
        uint lastEnd = (uint)(Recognizer.Position - (Position & -ZeroStep));
        Matcher matcher = Lexicon.Dfa.Matcher;
        LexerState state = _state;
        int count = 0;

        // Under %noskip, only the token after skipped text shows that it could be skipped. Until then the mark stays before it.
        bool isTentative = false, isPaused = false;

        // So it does before a token whose start has been matched by another rule of the lexer. This is that start.
        int first = -1;
        mark = default;
        for (reach = index; ;)
        {
            if (!isTentative)
                mark = new Mark(index, state, _trivia?.Count ?? 0, isPaused);
            if (index >= stop || count == batch.Length || isPaused
                || LongestAt(units, index, ModeOf(state.Top), ref matcher, out reach) is not { } lexeme)
                return count;
            if (lexeme.Command is { } command)
            {
                if (_stack.Follow(state.Top, command.Steps) is not int top)
                    return count;
                state.Top = top;
                if (command.IsMore)
                {
                    first = isTentative ? first : index;
                    isTentative = true;
                    index = reach;
                    continue;
                }
            }
            if (first >= 0)
            {
                index = first;
                first = -1;
                isTentative = false;
            }
            uint start = bias + ((uint)index * size);
            TokenLeaf leaf = Lexicon.LeafOf(lexeme, isTouching: !state.IsSpaced);
            int end = reach;
            bool isBreak = lexeme.IsBreak;
            if (leaf.Use == TokenUse.Skipped || (isBreak && !Layout.BreakCounts(state, _stack)))
            {
                if (Hooks?.Watches(lexeme) == true || (isBreak && !TryMeasure(units[index..end], ref state, out _)))
                    return count;
                isTentative |= _hasNoSkip && !state.IsSpaced;
                state.IsSpaced = _hasNoSkip;
                NoteTrivia<TUnit>(index, end, isBreak ? SkippedText.NoToken : lexeme.SkippedAs.Index);
                index = end;
                continue;
            }

            TreeRow row;
            if (!isBreak && state.Indentation != LexerState.InLine && !lexeme.CanBeginLine)
                return count;
            if (!isBreak && state.Indentation != LexerState.InLine && Layout.Step(ref state, _stack) is var step and not LayoutStep.None)
            {
                if (step is not (LayoutStep.Indent or LayoutStep.Dedent))
                    return count;
                leaf = LeafOf(step, state.IsSpaced);
                lastEnd = step == LayoutStep.Indent ? start : lastEnd;
                row = TreeRow.Leaf(leaf.Kind, lastEnd, lastEnd, leaf.Column);
                end = index;
            }
            else
            {
                int length = end - index;
                if (isBreak && !TryMeasure(units[index..end], ref state, out length))
                    return count;
                if (leaf.Bracket != 0 && !Layout.TryPass(leaf.Bracket, ref state, _stack))
                    return count;
                if (index + length < end)
                    NoteTrivia<TUnit>(index + length, end, SkippedText.NoToken);
                lastEnd = start + ((uint)length * size);
                row = TreeRow.Leaf(leaf.Kind, start, lastEnd, leaf.Column);
                state.IsSpaced = false;
            }
            if (leaf.Use != TokenUse.Leaf || Hooks?.IsAnnounced(leaf.Tier) == true)
                return count;
            isPaused = Hooks?.PausesAfter(leaf.Tier) == true;
            isTentative = false;
            _marks[count] = mark;
            batch[count++] = row;
            index = end;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Lexeme? LongestAt<TUnit>(ReadOnlySpan<TUnit> units, int index, int mode, ref Matcher matcher, out int end)
        where TUnit : unmanaged
    {
        int start = Lexicon.Dfa.StartLooksBehind ? StartIndexAt(units, index) : mode;
        end = matcher.Match(units, index, start < 0 ? 0 : matcher.StartRow(start), Text.Codec, AsciiLimit, out int acceptSet);
        if (acceptSet != 0)
            return Lexicon.LexemeOf(matcher.AcceptSets[acceptSet]);
        Runner.Mode = mode;
        Lexeme? lexeme = MatchSlowly(index, units.Length, Unsafe.SizeOf<TUnit>(), ref end);
        matcher = Lexicon.Dfa.Matcher;
        return lexeme;
    }

    private int StartIndexAt<TUnit>(ReadOnlySpan<TUnit> units, int index)
        where TUnit : unmanaged
    {
        if (index > 0 && UnitAt(units, index - 1) is var unit && unit < AsciiLimit && Text.Codec.CanReadBackwards)
            return Lexicon.Dfa.StartIndex((int)unit, mode: 0);
        long position = Position + ((long)index * Unsafe.SizeOf<TUnit>());
        return Text.TryDecodeBefore(position, out int behind, out _) ? Lexicon.Dfa.StartIndex(behind, mode: 0) : -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static uint UnitAt<TUnit>(ReadOnlySpan<TUnit> units, int index)
        where TUnit : unmanaged =>
        typeof(TUnit) == typeof(byte) ? Unsafe.BitCast<TUnit, byte>(units[index]) : Unsafe.BitCast<TUnit, char>(units[index]);

    /// <summary>Takes the indentation from a line break with its white space, and gives the length of the break itself.</summary>
    private bool TryMeasure<TUnit>(ReadOnlySpan<TUnit> units, ref LexerState state, out int length)
        where TUnit : unmanaged
    {
        length = units.Length > 1 && UnitAt(units, 1) == '\n' ? 2 : 1;
        if (_stack[state.Top] == LexerStack.Bracket)
            return true;
        long indentation = 0;
        for (int index = length; index < units.Length; index++)
            indentation = Layout.After(indentation, (int)UnitAt(units, index));
        state.Indentation = indentation;
        return Text.Codec.HasAsciiUnits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void NoteTrivia<TUnit>(int index, int end, int token) =>
        _trivia?.Add(new SkippedText(Position + ((long)index * Unsafe.SizeOf<TUnit>()), (end - index) * Unsafe.SizeOf<TUnit>(), token));

    private TokenLeaf LeafOf(LayoutStep step, bool isSpaced) =>
        _layoutLeaves[(step == LayoutStep.Indent ? 2 : 0) + (isSpaced ? 1 : 0)] ??=
            Lexicon.LeafOf(new Lexeme([[step == LayoutStep.Indent ? _layout!.Indent : _layout!.Dedent]], null, []), !isSpaced);

    /// <summary>Offers the text of a refused leaf as each of its further tiers that leaves the rest of the batch as it is.</summary>
    private bool TryReadLesser<TUnit>(ReadOnlySpan<TUnit> units, TreeRow refused)
        where TUnit : unmanaged
    {
        long zero = Position & -ZeroStep;
        Matcher matcher = Lexicon.Dfa.Matcher;
        int index = (int)((zero + refused.Start - Position) / Unsafe.SizeOf<TUnit>());
        if (refused.Start == refused.End || _hasNoSkip || Hooks is not null || Lexicon.IgnoresParser)
            return false;
        if (LongestAt(units, index, mode: 0, ref matcher, out _) is not { IsBreak: false } lexeme)
            return false;
        TokenLeaf best = Lexicon.LeafOf(lexeme);
        for (TokenLeaf? leaf = best.Lesser; leaf is { Use: TokenUse.Leaf } && leaf.Bracket == best.Bracket; leaf = leaf.Lesser)
        {
            if (Recognizer.ReadMany([TreeRow.Leaf(leaf.Kind, refused.Start, refused.End, leaf.Column)], zero) == 1)
                return true;
        }
        return false;
    }

    /// <summary>All that the scanner goes back to: an index into the units, the state there, and the length of the trivia.</summary>
    private readonly record struct Mark(int Index, LexerState State, int Trivia, bool IsPaused);
}
