using System.Runtime.InteropServices;

namespace Strands;

/// <summary>Evaluates the first tree as the input goes by: settled children are replaced by their values.</summary>
internal sealed class EvaluatingSettler<T> : Settler
{
    /// <summary>No cut falls within a node of this size, so its action can always read its text and its children.</summary>
    public const int MaxWholeBytes = 1 << 16;

    private readonly Evaluator<T> _evaluator;
    private readonly RuleTables _tables;
    private readonly Evaluator<T>.Action?[] _actions;

    // For each symbol, the combining action that is sure to receive its values; or _several if there is none such.
    private readonly Evaluator<T>.Action?[] _receivers;
    private readonly Evaluator<T>.Action _several = new(null!, null);

    // The values of the units, and where those of each begin.
    private readonly List<T> _values = [];
    private readonly List<int> _firstValues = [];

    public EvaluatingSettler(TextSession session, Evaluator<T> evaluator)
        : base(session)
    {
        (_evaluator, _tables) = (evaluator, session.Grammar.Tables);
        _actions = evaluator.ActionsFor(_tables.Vocabulary);
        _receivers = new Evaluator<T>.Action?[_tables.Symbols.Count];
        FindReceivers();
    }

    public void EvaluateSettled()
    {
        int cut = FindSettled();
        _values.Clear();
        _firstValues.Clear();
        TreeBuilder? builder = null;
        foreach (TreeRow unit in Units)
        {
            _firstValues.Add(_values.Count);
            Evaluate(builder ??= new TreeBuilder(Graph), unit);
        }
        _firstValues.Add(_values.Count);
        Free(cut);
    }

    /// <exception cref="ParseException">The input is rejected.</exception>
    public T EvaluateRest()
    {
        if (Session.EndInput() is { } error)
            throw new ParseException(error);
        FindRest();
        _values.Clear();
        Evaluate(new TreeBuilder(Graph), Rows[0]);
        return Evaluator<T>.OnlyValue(_values, _tables.Symbols.Model.Rules[_tables.Symbols.Model.Start].Name);
    }

    /// <summary>The nodes that a cut falls within began at the sets before it, so those must all be far enough back.</summary>
    protected override int LastAllowedCut(List<LivePrediction> predictions)
    {
        Chart chart = Session.Recognizer.Chart;
        int last = 1;
        while (last < chart.Sets.Count && Session.Recognizer.Position - chart.Sets[last].Start > MaxWholeBytes)
            last++;
        return last;
    }

    protected override void TakeUnits(List<TreeRow> units)
    {
        for (int i = Rows.Count - 1; i >= 0; i--)
        {
            if (Rows[i].Kind != TreeRow.Evaluated)
                units.Add(Rows[i]);
        }
    }

    protected override int Collapse(int dotted, int node, int firstUnit)
    {
        Bocage nodes = Session.Recognizer.Bocage!;
        if (node < 0 || nodes[node].Dotted == BocageNode.Value)
            return node;

        FindChildren(node);
        Func<T, T, T>? combine = ReceiverOf(_tables.RuleOf(dotted))?.Combine;
        SettledValues<T>? earlier = null;
        var values = new List<T>();
        for (int i = Rows.Count - 1; i >= 0; i--)
        {
            if (Rows[i].Kind != TreeRow.Evaluated)
                values.AddRange(CollectionsMarshal.AsSpan(_values)[_firstValues[firstUnit].._firstValues[++firstUnit]]);
            else if (i == Rows.Count - 1 && combine is null)
                earlier = (SettledValues<T>)Graph.ValueOf(Rows[i].Vertex)!;
            else
                ((SettledValues<T>)Graph.ValueOf(Rows[i].Vertex)!).CopyTo(values);
        }
        T[] latest = combine is null || values.Count == 0
            ? [.. values]
            : [Evaluator<T>.Combine(CollectionsMarshal.AsSpan(values), combine)];
        SettledValues<T> settled = latest.Length == 0 && earlier is not null ? earlier : new SettledValues<T>(earlier, latest);
        return nodes.AddValue(settled, nodes[node].Start, nodes[node].End);
    }

    private void Evaluate(TreeBuilder builder, TreeRow unit)
    {
        if (unit.Kind >= 0 && _actions[unit.Kind] is null)
            return;
        var tree = new Tree(_tables.Vocabulary, Session.Text, Session.Budget) { MaxWholeBytes = MaxWholeBytes };
        _evaluator.Push(builder.Build(unit, tree), _values);

        // Its text is about to go, so a node that an action has kept must stop working.
        tree.Rows.Release();
    }

    private Evaluator<T>.Action? ReceiverOf(PlainRule rule) =>
        (rule.Origin.Head >= 0 && _tables.Symbols[rule.Lhs].Role == SymbolRole.Node ? _actions[rule.Origin.Head] : null)
            ?? _receivers[rule.Lhs];

    /// <summary>
    /// Values pass up through hidden symbols and rules with no action, so a symbol's receiver is that of all the rules it is in.
    /// </summary>
    private void FindReceivers()
    {
        _receivers[_tables.Symbols.Top] = _several;
        for (var changed = new Stack<int>([_tables.Symbols.Top]); changed.TryPop(out int symbol);)
        {
            foreach (PlainRule rule in _tables.Predictions[symbol].Select(_tables.RuleOf))
            {
                Evaluator<T>.Action receiver = ReceiverOf(rule)!;
                foreach (int child in rule.Rhs)
                {
                    // Two rules that share a list, and combine with the same function, agree.
                    if (_receivers[child] == _several || (_receivers[child] is { } known && Equals(known.Combine, receiver.Combine)))
                        continue;
                    _receivers[child] = _receivers[child] is null ? receiver : _several;
                    changed.Push(child);
                }
            }
        }
    }
}
