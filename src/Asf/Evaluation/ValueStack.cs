namespace Strands;

/// <summary>One run of an evaluator: the values that have come up so far, and where those of each open node begin.</summary>
/// <param name="binding">The actions.</param>
/// <param name="budget">That of the parse, if the actions run as a part of it.</param>
internal sealed class ValueStack<T>(Evaluator<T>.Binding binding, Budget? budget)
{
    private const int ActionsBetweenChecks = 16;

    private readonly Stack<int> _firstValues = new();
    private readonly Evaluator<T>.Action?[] _actions = binding.Actions;

    // The kinds from this one on give their field to the values that come up from them.
    private readonly int _firstWithField = binding.TracksFields ? binding.Vocabulary.FirstWithField : int.MaxValue;
    private readonly HashSet<string>? _knownFields = binding.KnownFields;
    private TreeWalker _walker = new();
    private int _untilCheck;

    public ValueList<T> Values { get; } = new(binding.TracksFields);

    /// <summary>Adds the values that come up from some nodes.</summary>
    public void Push(NodeRange nodes)
    {
        var visitor = new Visitor(this, _actions);
        _walker.Walk(nodes, ref visitor);
    }

    public void Enter(int kind)
    {
        if (_actions[kind] is not null || kind >= _firstWithField)
            _firstValues.Push(Values.Count);
    }

    /// <summary>Replaces the values since a node was entered by the node's own, if it has an action.</summary>
    public void Leave(Node node, int kind)
    {
        if (_actions[kind] is { } action)
            Run(action, node, kind, _firstValues.Pop());
        else if (kind >= _firstWithField)
            Values.Name(_firstValues.Pop(), node.Field);
    }

    private void Run(Evaluator<T>.Action action, Node node, int kind, int first)
    {
        if (--_untilCheck < 0)
        {
            _untilCheck = ActionsBetweenChecks;
            budget?.Check();
        }
        if (!action.IsForgotten || Values.Count - first > 1)
            Values.Replace(
                first, action.Run is { } run
                    ? run(node, Values.From(first))
                    : action.RunWithFields!(node, Values.FieldsFrom(first, _knownFields)));

        // This throws if the action has disposed the result, whose rows the walk would read next.
        _ = node.Part;
        if (kind >= _firstWithField)
            Values.Name(first, node.Field);
    }

    private readonly struct Visitor(ValueStack<T> stack, Evaluator<T>.Action?[] actions) : ITreeVisitor
    {
        public bool IsDone => false;

        public void Leaf(TreePart part, int index, in TreeRow row, int kind)
        {
            if (kind == TreePart.EvaluatedKind)
                ((SettledValues<T>)part.ValueOf(row)!).CopyTo(stack.Values);
            else if (actions[kind] is { } action)
                stack.Run(action, new Node(part, index), kind, stack.Values.Count);
        }

        public void Enter(TreePart part, int index, in TreeRow row, int kind) => stack.Enter(kind);

        public void Leave(TreePart part, int index, int kind) => stack.Leave(new Node(part, index), kind);
    }
}
