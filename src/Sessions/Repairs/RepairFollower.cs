namespace Strands;

/// <summary>
/// Runs a scanner, and makes the planned repairs that it comes to. The true parse and its trials all go through one of these, so a repair
/// does the same each time. One that no longer fits, after another has been made before it, is passed over.
/// </summary>
internal sealed class RepairFollower(Recognizer recognizer, Scanner scanner, SourceText text, RepairList plan)
{
    /// <summary>The number of the next repair in the plan.</summary>
    public int Next { get; set; }

    /// <summary>It knows nothing of the repairs from this number on.</summary>
    public int End { get; set; } = int.MaxValue;

    /// <summary>Where the scanner went on after the last repair.</summary>
    public long LastResumed { get; set; } = -1;

    /// <summary>Is told of each repair that is made, and of where the scanner is about to go on.</summary>
    public Action<Repair, long>? OnMade { get; init; }

    public Recognizer Recognizer => recognizer;

    public Scanner Scanner => scanner;

    /// <summary>No token has been read since the last repair, which a further error here would take into account.</summary>
    public bool HasJustResumed => recognizer.Position <= LastResumed;

    private Repair? Due => Next < Math.Min(End, plan.Count) ? plan[Next] : null;

    /// <inheritdoc cref="Scanner.Run"/>
    public ScanStatus Run(long stopAt, bool isFinal)
    {
        while (Due is { } due && due.Start < stopAt)
        {
            if (scanner.Run(due.Start, isFinal) is var before and not ScanStatus.Arrived)
                return before;
            if (scanner.Position == due.Start && due.IsEarlier)
            {
                _ = scanner.TryLayOut() && TryMake(due);
            }
            else if (scanner.Position == due.Start && scanner.Run(due.Start + 1, isFinal) is var status and not ScanStatus.Arrived)
            {
                if (status == ScanStatus.Starved || !TryMakeAtError())
                    return status;
                continue;
            }
            Next++;
        }
        return scanner.Run(stopAt, isFinal);
    }

    /// <summary>
    /// For a blind parse, which may not fail where the true one did: makes each repair where the lexer has the state that it had then. Says
    /// false if it has not.
    /// </summary>
    public bool TryMakeAll()
    {
        for (; Due is { } due; Next++)
        {
            if (scanner.Run(due.Start, isFinal: false) != ScanStatus.Arrived || scanner.Position != due.Start
                || !(scanner.Save() == due.Lexer || (scanner.TryLayOut() && scanner.Save() == due.Lexer)) || !TryMake(due))
            {
                return false;
            }
        }
        return true;
    }

    /// <summary>For where the parse has failed: makes the next repair, if that is for this place.</summary>
    public bool TryMakeAtError()
    {
        if (Due is not { IsEarlier: false } due || due.Start != scanner.Position || !TryMake(due))
            return false;
        Next++;
        return true;
    }

    public bool TryMake(Repair repair)
    {
        // No finished subtree may span the removed text.
        recognizer.CloseEdge();
        long missingAt = recognizer.Position;
        foreach (TokenId token in repair.Inserted)
        {
            if (!recognizer.TryInsert(token))
                return false;
        }
        Resume(repair, missingAt);
        return true;
    }

    /// <summary>The second half of making a repair, once the recognizer has read its tokens.</summary>
    public void Resume(Repair repair, long missingAt)
    {
        recognizer.AvoidStackOnce();
        LexerSnapshot? before = OnMade is null ? null : scanner.Save();
        for (int step = 0; step < repair.LayoutSteps; step++)
            scanner.Skipper.TryPassIndentation();

        // Once the last bracket is closed, the line breaks since the last token count after all.
        long position = scanner.Skipper.AllowFor(repair.Inserted) && repair.RemovesNothing ? Math.Max(missingAt, LastResumed) : repair.End;
        OnMade?.Invoke(repair with { MissingAt = missingAt, Lexer = before }, position);
        scanner.Resume(LastResumed = Math.Min(position, text.End));
        scanner.Restore(repair.EndsInput ? LexerSnapshot.Ended : scanner.Save());
    }
}
