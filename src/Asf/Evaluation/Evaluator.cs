namespace Strands;

/// <summary>
/// Actions that turn a tree into a value, from the leaves up. An action is given its node and the values that came up from its
/// children. A token with no action has no value, and a rule with no action passes its children's values on, so punctuation
/// and parentheses need none. An alternative with a label and no action may pass on only one, so a forgotten unary operator
/// goes unnoticed unless it <see cref="IsStrict"/>. Once it is set up, any number of threads may use it.
/// </summary>
/// <typeparam name="T">The type of the values.</typeparam>
public sealed class Evaluator<T>
{
    /// <summary>
    /// No part of a node of this size is evaluated apart from the rest, so its action can always read its text and its children.
    /// </summary>
    internal const int MaxWholeBytes = 1 << 16;

    // An operator whose action was left out would hand its operands to its parent's action, and give a wrong value in silence.
    private static readonly Action Forgotten = new(
        (node, values) => throw new InvalidOperationException(
            $"{values.Length} values came up to {node.Kind} at offset {node.Start}, and its label has no action to make one of them."),
        null,
        IsForgotten: true);

    private readonly Vocabulary _vocabulary;
    private readonly Dictionary<string, Action> _byName = [];
    private readonly HashSet<string> _passing = [];
    private Func<Node, T>? _onError;
    private Binding? _binding;

    /// <summary>Begins a set of actions for the trees of a grammar.</summary>
    public Evaluator(Grammar grammar)
        : this(Vocabulary.Of((grammar ?? throw new ArgumentNullException(nameof(grammar))).Model))
    {
    }

    internal Evaluator(Vocabulary vocabulary) => _vocabulary = vocabulary;

    /// <summary>
    /// Whether its actions may run on several threads at once, as many as the parse has jobs.
    /// Each still runs once, after those of its children, and gets its values in order. By default they run one at a time,
    /// from left to right, on the caller's thread.
    /// </summary>
    public bool IsConcurrent { get; init; }

    /// <summary>
    /// Whether every alternative needs an action or a <see cref="Pass"/>, but for one that has no label and is just one rule or token.
    /// Evaluating then throws <see cref="InvalidOperationException"/> for any that is forgotten, whatever the input, and
    /// <see cref="FieldValues{T}"/> refuses a field that the grammar lacks.
    /// </summary>
    public bool IsStrict { get; init; }

    /// <summary>
    /// Says that some alternatives are meant to pass their children's values on. The name of a rule stands for those with no label.
    /// </summary>
    /// <param name="names">Rules, labels, or <c>rule:label</c>.</param>
    /// <exception cref="ArgumentException">No node can have one of them.</exception>
    public Evaluator<T> Pass(params IEnumerable<string> names)
    {
        ArgumentNullException.ThrowIfNull(names);
        foreach (string name in names)
        {
            _vocabulary.Require(name ?? throw new ArgumentNullException(nameof(names)), nameof(names));
            _passing.Add(name);
        }
        _binding = null;
        return this;
    }

    /// <summary>Sets the action for a name. Of those that fit a node, <c>rule:label</c> wins, then the label, then the rule.</summary>
    /// <param name="name">A rule, a named token, a label, or <c>rule:label</c>.</param>
    /// <param name="action">Makes the node's value from the node and its children's values, which it must not keep.</param>
    /// <exception cref="ArgumentException">No node can have the name, or it has an action already.</exception>
    public Evaluator<T> On(string name, Func<Node, ReadOnlySpan<T>, T> action)
    {
        ArgumentNullException.ThrowIfNull(action);
        return Add(name, new Action(action, null));
    }

    /// <summary>Sets the action for a name, where the node alone gives the value, as a token's text does.</summary>
    /// <exception cref="ArgumentException">No node can have the name, or it has an action already.</exception>
    public Evaluator<T> On(string name, Func<Node, T> action)
    {
        ArgumentNullException.ThrowIfNull(action);
        return On(name, (node, _) => action(node));
    }

    /// <summary>Sets the action for a name, where that takes its children's values by their fields, as in <c>left=expr</c>.</summary>
    /// <exception cref="ArgumentException">No node can have the name, or it has an action already.</exception>
    public Evaluator<T> OnFields(string name, Func<Node, FieldValues<T>, T> action)
    {
        ArgumentNullException.ThrowIfNull(action);
        return Add(name, new Action(null, null) { RunWithFields = action });
    }

    /// <summary>
    /// Sets an action that combines the children's values into one. A parse that evaluates as it goes does so as they arrive,
    /// so a list of any length takes no memory.
    /// </summary>
    /// <param name="name">A rule, a label, or <c>rule:label</c>.</param>
    /// <param name="empty">The result where there are no values.</param>
    /// <param name="combine">
    /// Joins the values of two neighbouring stretches. It must be associative, and must not change its arguments.
    /// </param>
    /// <param name="finish">Makes the node's value from the result, if that is not the value itself.</param>
    /// <exception cref="ArgumentException">No node can have the name, or it has an action already.</exception>
    public Evaluator<T> Reduce(string name, T empty, Func<T, T, T> combine, Func<Node, T, T>? finish = null)
    {
        ArgumentNullException.ThrowIfNull(combine);
        return Add(name, new Action(Run, combine));

        T Run(Node node, ReadOnlySpan<T> values)
        {
            T result = values.IsEmpty ? empty : Combine(values, combine);
            return finish is null ? result : finish(node, result);
        }
    }

    /// <summary>
    /// Sets the action for what <see cref="ParseOptions.Recovery"/> has put in a tree: each node of text that was passed over, and each
    /// missing token in place of that token's own action, if it has one.
    /// </summary>
    public Evaluator<T> OnErrorNode(Func<Node, T> action)
    {
        ArgumentNullException.ThrowIfNull(action);
        _onError = action;
        _binding = null;
        return this;
    }

    internal static T Combine(ReadOnlySpan<T> values, Func<T, T, T> combine)
    {
        T result = values[0];
        foreach (T value in values[1..])
            result = combine(result, value);
        return result;
    }

    internal static T OnlyValue(List<T> values, string rule) => values.Count == 1
        ? values[0]
        : throw new InvalidOperationException($"{values.Count} values came up to '{rule}', which has no action to make one of them.");

    internal T Evaluate(Node root)
    {
        Tree tree = root.Tree;
        Binding actions = ActionsFor(tree.Vocabulary);
        var stack = new ValueStack<T>(actions, budget: null);
        if (IsConcurrent && tree.Jobs > 1 && root.EndPosition - root.StartPosition > MaxWholeBytes)
        {
            var slices = TreeSlicer.Slices(SliceValues<T>.Plan(root.AsRange, actions, null), planned => planned.Step, MaxWholeBytes);
            Workers.InOrder(tree.Jobs, slices, slice => new SliceValues<T>(slice, actions, budget: null), values => values.AddTo(stack));
        }
        else
        {
            stack.Push(root.AsRange);
        }
        return OnlyValue(stack.Values.Items, root.Kind.ToString());
    }

    /// <summary>For each kind of node, its action. Names are matched again for a grammar that was loaded again.</summary>
    internal Binding ActionsFor(Vocabulary vocabulary)
    {
        Binding? binding = _binding;
        if (binding?.Vocabulary != vocabulary)
        {
            if (IsStrict)
                RefuseForgotten(vocabulary);
            _binding = binding = new(vocabulary, Array.ConvertAll(vocabulary.Kinds, kind =>
                WithErrors(kind, ActionOf(kind) ?? (kind.Label is null || Passes(kind) ? null : Forgotten))))
            {
                TracksFields = _byName.Values.Any(action => action.RunWithFields is not null),
                KnownFields = IsStrict ? [.. vocabulary.Kinds.Select(kind => kind.Field).OfType<string>()] : null,
            };
        }
        return binding;
    }

    private Action? ActionOf(NodeKind kind)
    {
        Action? Named(string? name) => name is null ? null : _byName.GetValueOrDefault(name);
        return (kind.Label is null ? null : Named(kind.ToString())) ?? Named(kind.Label)
            ?? (kind.Label is not null && Passes(kind) ? null : Named(kind.Symbol)) ?? Named(kind.Spelling) ?? Named(kind.BareName);
    }

    private bool Passes(NodeKind kind) => _passing.Contains(kind.ToString()) || (kind.Label is not null && _passing.Contains(kind.Label));

    private void RefuseForgotten(Vocabulary vocabulary)
    {
        string[] forgotten = [.. vocabulary.Kinds
            .Where(kind => kind is { IsToken: false, IsInline: false } && (kind.Label is not null || !kind.IsUnit) && !Passes(kind)
            && ActionOf(kind) is null)
            .DistinctBy(kind => kind.ToString())
            .Select(kind => kind.Place.Text is null ? $"'{kind}'" : $"'{kind}' at {kind.Place.Location}")];
        if (forgotten.Length > 0)
        {
            throw new InvalidOperationException(
                $"The evaluator is strict, and has no action for {string.Join(", ", forgotten)}. Give each one with On, or name it in "
                + $"Pass.");
        }
    }

    private Action? WithErrors(NodeKind kind, Action? own) => _onError is not { } onError || !kind.IsToken ? own
        : kind.IsError ? new Action((node, _) => onError(node), null)
        : own?.Run is { } run ? own with { Run = (node, values) => node.IsMissing ? onError(node) : run(node, values) }
        : own;

    private Evaluator<T> Add(string name, Action action)
    {
        ArgumentNullException.ThrowIfNull(name);
        _vocabulary.Require(name, nameof(name));
        if (!_byName.TryAdd(name, action))
            throw new ArgumentException($"'{name}' has an action already.", nameof(name));
        _binding = null;
        return this;
    }

    /// <summary>It has one of the two functions to run.</summary>
    internal sealed record Action(Func<Node, ReadOnlySpan<T>, T>? Run, Func<T, T, T>? Combine, bool IsForgotten = false)
    {
        public Func<Node, FieldValues<T>, T>? RunWithFields { get; init; }
    }

    /// <summary>The action of each kind of node in a vocabulary.</summary>
    internal sealed record Binding(Vocabulary Vocabulary, Action?[] Actions)
    {
        /// <summary>Some action reads fields, so each value has to carry its own.</summary>
        public bool TracksFields { get; init; }

        /// <summary>For a strict evaluator, the fields of the grammar.</summary>
        public HashSet<string>? KnownFields { get; init; }
    }
}
