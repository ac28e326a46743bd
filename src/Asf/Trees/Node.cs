using System.Buffers;
using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;
using System.Xml;

namespace Strands;

/// <summary>A node of one parse tree: a use of a rule, or a token. It is a small handle, and walking a tree allocates nothing.</summary>
[DebuggerDisplay("{DebuggerView,nq}")]
public readonly struct Node : IEquatable<Node>
{
    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    private readonly TreePart? _part;

    internal Node(TreePart part, int index)
    {
        _part = part;
        Index = index;
    }

    /// <summary>The name of the rule or token; null for an unnamed token, such as a literal.</summary>
    public string? Symbol => Kind.Symbol;

    /// <summary>The label of the alternative that matched, if it has one.</summary>
    public string? Label => Kind.Label;

    /// <summary>The name that its parent's rule gives it, as in <c>left=expr</c>; or null.</summary>
    public string? Field => Kind.Field;

    /// <summary>Whether it is a token.</summary>
    public bool IsToken => Kind.IsToken;

    /// <summary>The offset of its first token, in the units that the input was given in.</summary>
    public long Start => Part.StartOffsetOf(Index);

    /// <summary>The offset after its last token.</summary>
    public long End => Part.EndOffsetOf(Index);

    /// <summary>The line and column of its start.</summary>
    public SourceLocation Location => Tree.Text?.Locate(StartPosition) ?? new SourceLocation(null, Start, 0, 0);

    /// <summary>
    /// The input from <see cref="Start"/> to <see cref="End"/>. For a token from the caller it is the value's text, or the literal's;
    /// and for a rule over such tokens, their texts with spaces between.
    /// </summary>
    public string Text
    {
        get
        {
            ref TreeRow row = ref WholeRow;
            return _part!.Tree.Text?.GetValidString(_part.StartOf(row), _part.EndOf(row)) ?? TextOfSuppliedTokens();
        }
    }

    /// <summary>The value that the caller gave with this token; otherwise null.</summary>
    public object? Value => IsMissing ? null : Part.ValueOf(Row) ?? (IsToken ? Tree.Values?.Of(StartPosition, EndPosition) : null);

    /// <summary>Whether it is text that <see cref="ParseOptions.Recovery"/> has passed over. Such a node is a token with no name.</summary>
    public bool IsError => Kind.IsError;

    /// <summary>Whether it is a token that <see cref="ParseOptions.Recovery"/> has supplied. Its span is empty.</summary>
    public bool IsMissing => Part.ValueOf(Row) == RepairLog.Missing;

    /// <summary>Whether it or any node beneath it is an error or is missing. It looks at them all.</summary>
    public bool HasError => Part.HasErrorAt(Index);

    /// <summary>Its children, from left to right.</summary>
    public NodeList Children
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => new(_part!, WholeRow);
    }

    /// <summary>
    /// The comments and white space between the token before it and its first; none if it has no text. Those of each token with its
    /// text, and then the root's <see cref="TrailingTrivia"/>, are the whole input.
    /// </summary>
    /// <exception cref="InvalidOperationException">The parse did not have <c>ParseOptions.KeepTrivia</c>.</exception>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    public IReadOnlyList<Trivia> LeadingTrivia =>
        TriviaLog() is var log && EndPosition > StartPosition ? Describe(log.RunBefore(StartPosition)) : [];

    /// <summary>The comments and white space between its last token and the next, or the end of the input.</summary>
    /// <exception cref="InvalidOperationException">The parse did not have <c>ParseOptions.KeepTrivia</c>.</exception>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    public IReadOnlyList<Trivia> TrailingTrivia => Describe(TriviaLog().RunAfter(EndPosition));

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal int Index { get; }

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal TreePart Part
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _part is { IsReleased: false } ? _part : throw Unusable(_part);
    }

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal Tree Tree => Part.Tree;

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal ref TreeRow Row
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => ref Part.Rows[Index];
    }

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal long StartPosition => Part.StartOf(_part!.Rows[Index]);

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal long EndPosition => Part.EndOf(_part!.Rows[Index]);

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal int KindIndex => Part.KindOf(_part!.Rows[Index]);

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal NodeKind Kind => Part.KindAt(Index);

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal NodeRange AsRange => new(Part, Index, 1);

    /// <summary>Its children, even where some of them are only the values of what was freed.</summary>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal NodeList AllChildren => new(Part, Row);

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    private ref TreeRow WholeRow
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ref TreeRow row = ref Row;
            if (_part!.MayHaveLostNodes && IsNotKept)
                throw NotKept();
            return ref row;
        }
    }

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    private bool IsNotKept => EndPosition - StartPosition > Tree.MaxWholeBytes && !IsToken;

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    private string DebuggerView => $"{Kind} {Start}..{End} {TreeOutput.Abridged(this, 80)}";

    /// <summary>
    /// The first child whose field is <paramref name="name"/> or, if there is none, whose symbol, label or <c>symbol:label</c> is.
    /// A literal goes by its form in single quotes, and by its text if nothing else in the grammar has that name.
    /// </summary>
    /// <exception cref="KeyNotFoundException">There is none.</exception>
    public Node this[string name] => TryGetChild(name, out Node child)
        ? child
        : throw new KeyNotFoundException($"The {Kind} at offset {Start} has no child named '{name}'.");

    /// <summary>Whether two handles are the same node of the same tree.</summary>
    public static bool operator ==(Node left, Node right) => left.Equals(right);

    /// <summary>Whether two handles are different nodes.</summary>
    public static bool operator !=(Node left, Node right) => !left.Equals(right);

    /// <summary>
    /// Finds the first child that has a name, as <see cref="this[string]"/> does. A misspelt name finds none: see <see cref="Optional"/>.
    /// </summary>
    public bool TryGetChild(string name, out Node child)
    {
        ArgumentNullException.ThrowIfNull(name);
        NodeList children = Children;
        NameNumbers names = _part!.Tree.Vocabulary.NameNumbers;
        int wanted = names.Of(name);
        child = default;
        foreach (Node candidate in children)
        {
            ref readonly KindNames own = ref names[candidate._part!.KindOf(candidate._part.Rows[candidate.Index])];
            if (own.Field != wanted && (child._part is not null || !own.Has(wanted)))
                continue;

            // A child with that field comes before one with that name.
            child = candidate;
            if (own.Field == wanted || !names.IsField(wanted))
                break;
        }
        return child._part is not null;
    }

    /// <summary>
    /// The children that have a name, as for <see cref="this[string]"/>, from left to right. A misspelt name gives none: see <see
    /// cref="All"/>.
    /// </summary>
    public IEnumerable<Node> GetChildren(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return HasField(name) ? Children.Where(child => child.Field == name) : Children.Where(child => child.Kind.HasName(name));
    }

    /// <summary>The first child that has a name, as for <see cref="this[string]"/>; or null.</summary>
    /// <exception cref="ArgumentException">No node of this one's rule can have such a child.</exception>
    public Node? Optional(string name) => TryGetChild(Tree.Vocabulary.Names.OfChild(Kind, name), out Node child) ? child : null;

    /// <summary>The children that have a name, as for <see cref="this[string]"/>, from left to right.</summary>
    /// <exception cref="ArgumentException">No node of this one's rule can have such a child.</exception>
    public IEnumerable<Node> All(string name) => GetChildren(Tree.Vocabulary.Names.OfChild(Kind, name));

    /// <summary>Whether a name is its symbol, its label, its <c>symbol:label</c> or its literal.</summary>
    /// <exception cref="ArgumentException">No node of the grammar can have that name.</exception>
    public bool Is(string name) => Kind.HasName(Tree.Vocabulary.Names.OfNode(name));

    /// <summary>This node and all beneath it, each before its children. Unlike a recursive walk, it works at any depth.</summary>
    public IEnumerable<Node> DescendantsAndSelf()
    {
        _ = WholeRow;
        return Walk(this);

        static IEnumerable<Node> Walk(Node root)
        {
            yield return root;
            for (var open = new Stack<NodeList.Enumerator>([root.AllChildren.GetEnumerator()]); open.TryPop(out var siblings);)
            {
                while (siblings.MoveNext())
                {
                    NodeList children = siblings.Current.AllChildren;
                    yield return siblings.Current;
                    if (children.Count == 0)
                        continue;
                    open.Push(siblings);
                    siblings = children.GetEnumerator();
                }
            }
        }
    }

    /// <summary>Runs an evaluator's actions from the leaves up, with no recursion, and gives this node's value.</summary>
    /// <exception cref="InvalidOperationException">The node has no action, and not exactly one value comes up to it.</exception>
    public T Evaluate<T>(Evaluator<T> evaluator)
    {
        ArgumentNullException.ThrowIfNull(evaluator);
        _ = WholeRow;
        return evaluator.Evaluate(this);
    }

    /// <summary>Writes the tree beneath this node, without a final line break.</summary>
    public void WriteTo(TextWriter writer, TreeFormat format)
    {
        ArgumentNullException.ThrowIfNull(writer);
        _ = WholeRow;
        TreeOutput.Write(this, format, OutputBuffer.SinkOf(writer));
    }

    /// <summary>Writes the tree beneath this node as UTF-8, without a final line break, on as many threads as the parse had.</summary>
    [OverloadResolutionPriority(-1)]
    public void WriteTo(Stream output, TreeFormat format)
    {
        ArgumentNullException.ThrowIfNull(output);
        _ = WholeRow;
        TreeOutput.Write(this, format, output.Write);
    }

    /// <inheritdoc cref="WriteTo(Stream, TreeFormat)"/>
    [OverloadResolutionPriority(-2)]
    public void WriteTo(IBufferWriter<byte> output, TreeFormat format)
    {
        ArgumentNullException.ThrowIfNull(output);
        _ = WholeRow;
        TreeOutput.Write(this, format, output.Write);
    }

    /// <summary>Writes the tree beneath this node as one XML element, as <c>ParseResult.WriteXml</c> would within its document.</summary>
    /// <exception cref="XmlException">It gives no well-formed XML. A part of it may have been written.</exception>
    public void WriteXml(XmlWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        _ = WholeRow;
        new XmlOutput(writer, Tree).Write(this, isRoot: false, isAmbiguous: false);
    }

    /// <summary>The tree beneath this node, in the given format.</summary>
    public string ToString(TreeFormat format)
    {
        _ = WholeRow;
        return TreeOutput.ToString(this, format);
    }

    /// <summary>The tree beneath this node, as an S-expression.</summary>
    public override string ToString() => _part is null ? "" : ToString(TreeFormat.SExpression);

    /// <inheritdoc/>
    public bool Equals(Node other) => _part == other._part && Index == other.Index;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Node other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(_part, Index);

    private static InvalidOperationException Unusable(TreePart? part) => part is null
        ? new InvalidOperationException("This is the default Node, which belongs to no tree.")
        : new ObjectDisposedException(nameof(Node), part.Tree.IsLent
            ? "In a parse that maps or evaluates as it goes, a node is valid only while its action runs."
            : "The result that this node belongs to has been disposed.");

    private bool HasField(string name)
    {
        if (!Tree.Vocabulary.HasFields)
            return false;
        foreach (Node child in Children)
        {
            if (child.Field == name)
                return true;
        }
        return false;
    }

    private TriviaLog TriviaLog()
    {
        _ = WholeRow;
        return Tree.Text?.Trivia
            ?? throw new InvalidOperationException("Skipped text is kept only by a Parser of text, with ParseOptions.KeepTrivia set.");
    }

    private Trivia[] Describe(List<SkippedText> texts)
    {
        Tree tree = Tree;
        return [.. texts.Select(text => new Trivia(tree.Text!, text, tree.Vocabulary))];
    }

    private InvalidOperationException NotKept() => new(
        $"The {Kind} at offset {Start} is longer than {Tree.MaxWholeBytes} bytes, so a parse that evaluates as it goes has not kept "
        + "its text or its children. Use the values of the children.");

    private string TextOfSuppliedTokens() => IsMissing ? ""
        : IsToken ? Convert.ToString(Value ?? Kind.Literal, CultureInfo.InvariantCulture) ?? ""
        : string.Join(' ', DescendantsAndSelf().Where(node => node.IsToken).Select(node => node.Text).Where(text => text.Length > 0));
}
