namespace Strands.Cluster;

/// <summary>One parse of the records of a range.</summary>
internal sealed record RecordQuery(RangeSource Source, RangeWindow Window, JobPlan Plan, long MaxMemory, CancellationToken Cancellation)
{
    /// <summary>Errors are the coordinator's to report and to count. One that is not repaired only ends the records.</summary>
    public void Read<T>(Parser parser, RecordReader<T> read, Action<T> take)
    {
        var options = new ParseOptions
        {
            Path = Plan.Input,
            Encoding = Plan.Codec.Encoding,
            MaxMemory = MaxMemory,
            Recovery = Plan.Lookahead is not { } lookahead
                ? null
                : new Recovery
                {
                    Lookahead = lookahead,
                    OmitBadRecords = Plan.OmitBadRecords,
                    MaxErrors = int.MaxValue,
                    OnError =
                    static _ => { }
                },
        };
        using IEnumerator<T> records =
            parser.ReadEach<T>(Input.Of(() => Source), parser.RecordKinds(Plan.Rules), Guarded, options, Cancellation, window: Window)
                .GetEnumerator();
        while (TryMove(records))
            take(records.Current);

        // A reduction may parse something itself, and its error is not this input's.
        void Guarded(RecordCursor cursor, PooledList<T> results)
        {
            try
            {
                read(cursor, results);
            }
            catch (Exception own) when (own is ParseException or InvalidDataException)
            {
                throw new InvalidOperationException(own.Message, own);
            }
        }
    }

    private bool TryMove<T>(IEnumerator<T> records)
    {
        try
        {
            return records.MoveNext();
        }
        catch (ParseException)
        {
            return false;
        }
        catch (InvalidDataException)
        {
            throw InputHandle.Changed(Plan.Input);
        }
    }
}
