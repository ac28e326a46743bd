namespace Strands;

/// <summary>Hands out each outermost use of one rule, as it stands in the first tree, as a tree with its own copy of its text.</summary>
internal sealed class RecordSettler(TextSession session, string rule) : Settler(session)
{
    private readonly RuleTables _tables = session.Grammar.Tables;
    private readonly Stack<TreeRow> _open = new();

    public IEnumerable<Node> TakeSettled()
    {
        int cut = FindSettled();
        foreach (Node record in Records())
            yield return record;
        Free(cut);
    }

    /// <summary>Ends the input, and hands out the records that are left; those before an error too.</summary>
    /// <exception cref="ParseException">The input is rejected.</exception>
    public IEnumerable<Node> TakeRest()
    {
        if (Session.EndInput() is { } error)
        {
            foreach (Node record in TakeSettled())
                yield return record;
            throw new ParseException(error);
        }
        FindRest();
        Units.Clear();
        TakeUnits(Units);
        foreach (Node record in Records())
            yield return record;
    }

    /// <summary>Nothing inside a record that may still be open is outermost, so no cut comes after its start.</summary>
    protected override int LastAllowedCut(List<LivePrediction> predictions)
    {
        Recognizer recognizer = Session.Recognizer;
        int last = recognizer.Chart.Sets.Count;
        foreach (PendingItem item in recognizer.Edge)
            last = IsRecord(item.Dotted) ? Math.Min(last, item.Origin) : last;
        foreach (WaitingItem item in recognizer.Chart.Items.Span)
            last = IsRecord(item.Dotted) ? Math.Min(last, item.Origin) : last;

        // A predicted rule has no node yet, so an empty record at its start would be overtaken.
        foreach (LivePrediction prediction in predictions)
        {
            if (IsRecord(prediction.Dotted) || HoldsRecord(_tables.Shapes[prediction.Dotted + 1].Before))
                last = Math.Min(last, prediction.Set);
        }
        return last;
    }

    protected override void TakeUnits(List<TreeRow> units)
    {
        PushRows();
        while (_open.TryPop(out TreeRow row))
        {
            if (Graph.KindOf(row).Symbol == rule)
            {
                units.Add(row);
            }
            else if (row.Kind == TreeRow.Unexpanded)
            {
                Rows.Clear();
                Walker.Append(row.Vertex, Rows);
                Cost += Rows.Count;
                PushRows();
            }
        }
    }

    protected override int Collapse(int dotted, int node, int firstUnit) => Link.None;

    private void PushRows()
    {
        for (int i = 0; i < Rows.Count; i++)
            _open.Push(Rows[i]);
    }

    private bool IsRecord(int dotted) =>
        _tables.RuleOf(dotted).Origin.Head is >= 0 and int head && _tables.Vocabulary.Kinds[head].Symbol == rule;

    private bool HoldsRecord(EmptyMatch? match)
    {
        for (var open = new Stack<EmptyMatch>(); match is not null; open.TryPop(out match))
        {
            if (match.Kind >= 0 && _tables.Vocabulary.Kinds[match.Kind].Symbol == rule)
                return true;
            Array.ForEach(match.Ways.FirstOrDefault([]), open.Push);
        }
        return false;
    }

    private IEnumerable<Node> Records()
    {
        TreeBuilder? builder = null;
        foreach (TreeRow unit in Units)
        {
            builder ??= new TreeBuilder(Graph);
            yield return builder.Build(unit, new Tree(_tables.Vocabulary, Session.Text.Copy(unit.Start, unit.End), Budget.Unlimited));
        }
    }
}
