namespace Strands;

/// <summary>
/// The values of a slice of a tree, made on any thread. Small nodes are evaluated at once, and folded where their values go to a
/// <c>Reduce</c>. A large node needs values from other slices, so its action waits for <see cref="AddTo"/>, which is called in order.
/// </summary>
internal sealed class SliceValues<T>
{
    private readonly ValueList<T> _values;

    // The steps that wait, each with the number of values before it.
    private readonly List<(SliceStep Step, int Values)> _waiting = [];

    public SliceValues(IEnumerable<(SliceStep Step, Func<T, T, T>? Combine)> steps, Evaluator<T>.Binding actions, Budget? budget)
    {
        var stack = new ValueStack<T>(actions, budget);
        foreach ((SliceStep step, Func<T, T, T>? combine) in steps)
        {
            if (step.Move != SliceMove.Pass)
            {
                _waiting.Add((step, stack.Values.Count));
                continue;
            }
            stack.Push(step.Nodes);
            stack.Values.Fold(_waiting.Count == 0 ? 0 : _waiting[^1].Values, combine);
        }
        _values = stack.Values;
    }

    /// <summary>The steps through some nodes, each with the function that will combine its values, if one will.</summary>
    public static IEnumerable<(SliceStep Step, Func<T, T, T>? Combine)> Plan(
        NodeRange roots, Evaluator<T>.Binding actions, Func<T, T, T>? outermost)
    {
        var combines = new Stack<Func<T, T, T>?>([outermost]);
        foreach (SliceStep step in TreeSlicer.Steps(roots, Evaluator<T>.MaxWholeBytes))
        {
            if (step.Move == SliceMove.Enter)
                combines.Push(actions.Actions[step.First.KindIndex] is { } action ? action.Combine : combines.Peek());
            else if (step.Move == SliceMove.Leave)
                combines.Pop();
            yield return (step, combines.Peek());
        }
    }

    public void AddTo(ValueStack<T> stack)
    {
        int added = 0;
        foreach ((SliceStep step, int values) in _waiting)
        {
            stack.Values.Add(_values, added..values);
            added = values;
            if (step.Move == SliceMove.Enter)
                stack.Enter(step.First.KindIndex);
            else if (step.Move == SliceMove.Leave)
                stack.Leave(step.First, step.First.KindIndex);
            else
                stack.Push(step.Nodes);
        }
        stack.Values.Add(_values, added..);
    }
}
