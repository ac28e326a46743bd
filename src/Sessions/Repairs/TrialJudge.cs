namespace Strands;

/// <summary>
/// Parses on after a repair that is only tried, and says how that fares. A trial <em>survives</em> if it gets to the end of the lookahead,
/// or comes to rest before that: at lines that are not indented, with nothing open. All repairs that get there have the same future.
/// </summary>
internal sealed class TrialJudge(TextSession session, int lookahead)
{
    private const int MaxLinesAsked = 8;
    private const int RestsOfBlocks = 3;
    private const int RestsOfRecords = 2;
    private const int MaxTokensToEnd = 12;
    private const int MaxCharsBefore = 256;

    private readonly SourceText _text = session.Text;
    private readonly bool _hasLayout = session.Grammar.Model.Layout is not null;

    // The starts of the lines after the error that are not indented, as far as they are known.
    private readonly List<long> _outerLines = [];
    private long _searchedUntil;
    private long _error;

    /// <summary>Whether an answer has needed input that has not come.</summary>
    public bool IsStarved { get; set; }

    /// <summary>How far back it has looked for this error.</summary>
    public long Earliest { get; private set; }

    /// <summary>How far the trials of this error have read.</summary>
    public long Reach { get; set; }

    /// <inheritdoc cref="IRepairInput.EndsRecordsWithLines"/>
    public bool EndsRecordsWithLines => session.Grammar.Lexicon.LineBreaks.Length > 0 && !_hasLayout;

    public long Lookahead => (long)lookahead << _text.Codec.OffsetShift;

    public void Begin(long error)
    {
        _outerLines.Clear();
        Earliest = Reach = _searchedUntil = _error = error;
        IsStarved = false;
    }

    /// <summary>Whether one position is a little before another, on the same line.</summary>
    public bool IsOnLineOf(long earlier, long position)
    {
        long? start = _text.LineStart(position, History.MaxLineBytes);
        Earliest = Math.Min(Earliest, (start ?? position - History.MaxLineBytes) - _text.Codec.UnitBytes);
        return earlier >= (start ?? position - History.MaxLineBytes);
    }

    /// <summary>Has a view end with the lookahead after a position.</summary>
    public void Show(SourceText view, long from) => view.Show(Math.Max(from, _error) + Lookahead);

    /// <param name="trial">A parse that has just made the repair.</param>
    /// <param name="view">Its text, which has been shown.</param>
    public TrialOutcome Judge(RepairFollower trial, SourceText view)
    {
        (Recognizer recognizer, Scanner scanner) = (trial.Recognizer, trial.Scanner);
        bool isFinal = session.IsEnded && view.End == _text.End;
        ScanStatus status = trial.Run(_error, isFinal);
        (long tokens, long from) = (recognizer.Tokens, scanner.Position);
        long lineEnd = view.LineEnd(from, Math.Min(view.End, from + History.MaxLineBytes));
        bool isDoubtful = status == ScanStatus.Arrived && from < lineEnd && (status = trial.Run(lineEnd, isFinal)) == ScanStatus.Arrived
            && recognizer.Position > lineEnd && SpansLines(recognizer);
        if (status == ScanStatus.Arrived && recognizer.Grammar.Delimiters.HasClosers)
            isDoubtful |= LeavesOpen(trial, view, lineEnd, isFinal, ref status);
        bool survives = status == ScanStatus.Arrived && ComesToRest(trial, view, isFinal, ref status);
        if (!survives && status == ScanStatus.Arrived)
            status = trial.Run(long.MaxValue, isFinal);
        bool isAtEnd = !survives && status == ScanStatus.Starved && isFinal;
        if (!survives && status == ScanStatus.Starved)
        {
            // A token that is still open at the end of the lookahead may never be closed.
            survives = isFinal ? scanner.Finish() : view.End - scanner.Position <= Lookahead / 2;
            IsStarved |= !session.IsEnded && _text.End < view.End + TextCodec.MaxCharacterBytes;
        }
        Reach = Math.Max(Reach, status == ScanStatus.Starved ? view.End : Math.Max(scanner.Position, scanner.Reach));
        tokens = scanner.Position <= _error && !isAtEnd ? 0 : recognizer.Tokens - tokens;
        bool endsLine = tokens > 0 && (isAtEnd || (lineEnd < scanner.Position && view.IsLineBreak(lineEnd)));
        return new TrialOutcome(tokens, survives, endsLine) { IsDoubtful = isDoubtful, End = scanner.Position };
    }

    /// <summary>
    /// Parses the next line, and says whether its indentation shows that some block should have been closed by then. To leave one open only
    /// puts the failure off.
    /// </summary>
    private bool LeavesOpen(RepairFollower trial, SourceText view, long lineEnd, bool isFinal, ref ScanStatus status)
    {
        long limit = Math.Min(view.End, lineEnd + History.MaxLineBytes);
        (long first, int indent) = view.IndentAfter(lineEnd, limit);
        long end = view.LineEnd(first, limit);
        if (end >= limit || (status = trial.Run(end, isFinal)) != ScanStatus.Arrived || trial.Recognizer.Position <= first)
            return false;
        Recognizer recognizer = trial.Recognizer;
        recognizer.CloseEdge();
        List<OpenBlock> blocks = recognizer.Grammar.Endings.Blocks(recognizer, recognizer.Grammar.Delimiters, MaxTokensToEnd);
        int index = blocks.FindIndex(block => block.Rule.Start < first);
        long opener = index < 0 ? -1 : blocks[index].Rule.Start, floor = _error - (MaxCharsBefore * view.Codec.UnitBytes);
        if (opener < Math.Max(0, floor) || view.LineStart(opener, opener - floor) is not { } line)
        {
            Earliest = index < 0 ? Earliest : Math.Min(Earliest, floor);
            return false;
        }
        (long next, int deeper) = view.IndentAfter(end, limit);
        (Earliest, Reach) = (Math.Min(Earliest, line), Math.Max(Reach, next));
        int outside = view.Blanks(line, opener).Columns;
        return indent < outside
            || (indent == outside && (deeper <= indent || index > 0) && !IndentationClues.StandsAlone(view, opener, first));
    }

    private bool SpansLines(Recognizer recognizer) =>
        recognizer.LastTokenStart is { } start && TokenMends.SpansLines(_text, new(start, recognizer.Position));

    /// <summary>
    /// Where each line is a record, the next one shows whether quotes are in step. Elsewhere the closer of a block that has ended too soon
    /// may be yet to come.
    /// </summary>
    private bool ComesToRest(RepairFollower trial, SourceText view, bool isFinal, ref ScanStatus status)
    {
        (Recognizer recognizer, Scanner scanner) = (trial.Recognizer, trial.Scanner);
        for (int index = 0, rests = 0; OuterLine(index) is { } line && line < view.End; index++)
        {
            if ((status = trial.Run(line, isFinal)) != ScanStatus.Arrived)
                break;
            if (scanner.Position != line || !(_hasLayout || recognizer.Expect().CanEnd))
                continue;
            if (EndsRecordsWithLines && ++rests == RestsOfRecords)
                return true;
            if (EndsRecordsWithLines)
                continue;
            if ((status = trial.Run(line + 1, isFinal)) != ScanStatus.Arrived)
                break;
            if (recognizer.Position > line && (!_hasLayout || scanner.IsOutermost) && ++rests == (_hasLayout ? 1 : RestsOfBlocks))
                return true;
        }
        return false;
    }

    private long? OuterLine(int index)
    {
        long limit = Math.Min(_text.End, _error + Lookahead);
        while (index == _outerLines.Count && index < MaxLinesAsked && (_searchedUntil = _text.NextLine(_searchedUntil, limit)) < limit)
        {
            if (_text.CharacterAt(_searchedUntil) is not (' ' or '\t' or '\r' or '\n'))
                _outerLines.Add(_searchedUntil);
        }
        return index < _outerLines.Count ? _outerLines[index] : null;
    }
}
