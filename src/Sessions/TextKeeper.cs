namespace Strands;

/// <summary>Frees the text that a parse is done with, and counts what is left against the limit on memory.</summary>
internal sealed class TextKeeper(TextSession session)
{
    // Freeing text costs a pass over the frontier, so it waits until there is this much, and more where the frontier is large.
    private const int UsualDiscardBytes = 1 << 19;
    private const int DiscardBytesPerSet = 64;

    private readonly SourceText _text = session.Text;
    private readonly ParseOptions _options = session.Options;
    private long _charged;

    // The latest stretch of skipped text that was freed.
    private Extent _gap;

    private long MinDiscardBytes => Math.Min(UsualDiscardBytes, (_options.MaxMemory ?? long.MaxValue) / 8);

    /// <summary>For text that only this parse keeps in memory.</summary>
    public void Charge(int bytes)
    {
        session.Budget.Charge(bytes);
        _charged += bytes;
    }

    /// <summary>The start of the text that the parse itself still needs, if it is done with all before a position.</summary>
    public long FirstNeeded(long position)
    {
        long lastTokenEnd = session.Recognizer.Position, settled = session.SettledUntil;
        position = Math.Min(position, session.HasRuleEvents ? lastTokenEnd - ParseEvent.MaxTextBytes : session.Position);

        // A repair that closes a bracket has the line breaks since the last token read again.
        if (session.Repairs is not null && session.Grammar.Model.Layout is not null)
            position = Math.Min(position, lastTokenEnd);
        if (session is { Damage: { } damage, Keeping: Keeping.Unsettled })
            position = Math.Min(position, Math.Min(settled, damage.EarliestFrom(_text, Math.Max(_text.Start, settled))));
        position = Math.Min(position, session.Scanner.KeptFrom ?? position);
        return _text.Trivia?.StartOfRunBefore(position) ?? position;
    }

    /// <summary>Frees the text before a position, if there is enough of it, but for what an error message could need.</summary>
    public void DiscardBefore(long position)
    {
        if (_text.LinesFrom is not null)
            return;
        long wanted = FirstNeeded(position) - Excerpt.ReachBytes;
        position = Math.Min(wanted, (session.History?.Oldest.TextFrom ?? long.MaxValue) - Excerpt.ReachBytes);
        Refund(wanted);
        position = position > _gap.Start && position < _gap.End ? _gap.Start : position;
        long worthwhile = _options.FreesEagerly ? 1 : MinDiscardBytes + ((long)DiscardBytesPerSet * session.Recognizer.Depth);

        // The root begins with what was removed before it, and while it is short its text can be read.
        if (session.HasFailed || position - _text.Start < worthwhile || position < _text.PreservedEnd + Evaluator<object>.MaxWholeBytes)
            return;
        long trivia = _text.Trivia?.Bytes ?? 0;
        _text.DiscardBefore(CutBefore(position), Landmarks());
        session.Budget.Charge((_text.Trivia?.Bytes ?? 0) - trivia);
        Refund(wanted);
    }

    /// <summary>Frees the text that was skipped since the last token, if there is enough of it, but for a margin at its start.</summary>
    public void DiscardSkipped(int margin)
    {
        long start = Math.Max(session.Recognizer.Position, _text.Start) + margin;
        long end = Math.Min(session.Position, session.History?.Oldest.Position ?? long.MaxValue) - Excerpt.ReachBytes;
        if (session.HasFailed || _text.Trivia is not null || session.Repairs is not null
            || end - Math.Max(start, _gap.End) < (_options.FreesEagerly ? 1 : MinDiscardBytes))
            return;
        _gap = new(start, CutBefore(end));
        _text.DiscardBetween(_gap.Start, _gap.End);
        Refund(0);
    }

    /// <summary>The places that a message may name: where the open rules began, here and wherever the parse may go back to.</summary>
    private IEnumerable<long> Landmarks()
    {
        Recognizer recognizer = session.Recognizer;
        recognizer.Collect();
        List<long> places = [_text.FirstCharacter, recognizer.Position];
        foreach (EarleySet set in recognizer.Chart.Sets.Span[1..])
            places.Add(set.Start);
        IEnumerable<Mark> marks = session is { Repairs: not null, History: { } history } ? history.Marks : [];
        foreach (Frontier frontier in marks.Select(mark => mark.Frontier).OfType<Frontier>())
            places.AddRange(frontier.Sets.Skip(1).Select(set => set.Start).Append(frontier.Position));
        return places.Where(place => place >= _text.FirstCharacter).Order().Distinct();
    }

    private long CutBefore(long position) =>
        _options.FreesEagerly ? _text.CharacterStartBefore(position) : _text.RoughCharacterStartBefore(position);

    /// <summary>Text before a position is kept only to look back at. It is bounded, and must not decide whether a limit is met.</summary>
    private void Refund(long position)
    {
        long kept = Math.Min(_charged, _text.BytesHeldFrom(position));
        session.Budget.Charge(kept - _charged);
        _charged = kept;
    }
}
