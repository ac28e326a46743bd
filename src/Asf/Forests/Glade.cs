using System.Diagnostics;
using System.Numerics;

namespace Strands;

/// <summary>
/// A symbol over a span of the input, with all the ways in which it matches there: a node of a <see cref="Forest"/>.
/// The terms glade, symch and factoring are Marpa's. Two handles are equal if they are the same shared glade.
/// </summary>
[DebuggerDisplay("{ToString(),nq}")]
public readonly struct Glade : IEquatable<Glade>
{
    private readonly Forest? _forest;

    internal Glade(Forest forest, Child row)
    {
        _forest = forest;

        // A field belongs to one use of a glade, and a glade is shared.
        AsChild = forest.Graph.Canonical(row.Shifted(row.IsLeaf ? -forest.Graph.ShiftOf(row) : -row.Shift));
    }

    /// <summary>The name of the rule or token; null for an unnamed token.</summary>
    public string? Symbol => Kind.Symbol;

    /// <summary>Whether it is a token. A token has no symches.</summary>
    public bool IsToken => Forest.Graph.Vocabulary is var vocabulary && AsChild.IsLeaf && vocabulary.Kinds[AsChild.Kind].IsToken;

    /// <summary>The offset of its first token.</summary>
    public long Start => Forest.Text?.OffsetOf(AsChild.Start) ?? AsChild.Start;

    /// <summary>The offset after its last token.</summary>
    public long End => Forest.Text?.OffsetOf(AsChild.End) ?? AsChild.End;

    /// <summary>The line and column of its start.</summary>
    public SourceLocation Location => Forest.Text?.Locate(AsChild.Start) ?? new SourceLocation(null, Start, 0, 0);

    /// <summary>Its text, as for <see cref="Node.Text"/>.</summary>
    public string Text => Forest.Text?.GetString(AsChild.Start, AsChild.End) ?? Tree.Text;

    /// <summary>The value that the caller gave with this token; otherwise null.</summary>
    public object? Value => StoredValue == RepairLog.Missing ? null : StoredValue;

    /// <summary>Whether it has more than one factoring. The glades beneath it may be ambiguous even if it is not.</summary>
    public bool IsAmbiguous => Factorings.Skip(1).Any();

    /// <summary>One symbolic choice for each alternative of the rule that matches here: higher rank first, then as written.</summary>
    public IReadOnlyList<Symch> Symches => Symch.AllOf(this);

    /// <summary>The factorings of all its symches, in order, each made when it is asked for.</summary>
    public IEnumerable<Factoring> Factorings => Forest.Graph.Budget.Timed(Symches.SelectMany(Symch.Divide));

    /// <summary>Its first tree, made anew each time.</summary>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    public Node Tree => Trees.First();

    /// <summary>All its trees, in order, each made when it is asked for.</summary>
    public IEnumerable<Node> Trees => Forest.Graph.Budget.Timed(TreesOf(Forest, AsChild));

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal Forest Forest
    {
        get
        {
            _forest?.ThrowIfReleased();
            return _forest ?? throw new InvalidOperationException("This is the default Glade, which belongs to no forest.");
        }
    }

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal Child AsChild { get; }

    /// <summary>As <see cref="Value"/>, or the mark of a missing token.</summary>
    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal object? StoredValue => Forest.Graph is var graph && AsChild.IsLeaf && AsChild.HasVertex ? graph.ValueOf(AsChild.Vertex)
        : AsChild.IsLeaf ? Forest.Values?.Of(AsChild.Start, AsChild.End)
        : null;

    [DebuggerBrowsable(DebuggerBrowsableState.Never)]
    internal NodeKind Kind => Forest.Graph.KindOf(AsChild);

    /// <summary>Whether two handles are the same glade.</summary>
    public static bool operator ==(Glade left, Glade right) => left.Equals(right);

    /// <summary>Whether two handles are different glades.</summary>
    public static bool operator !=(Glade left, Glade right) => !left.Equals(right);

    /// <summary>The exact number of its trees.</summary>
    public BigInteger CountTrees() => Forest.CountTrees(AsChild);

    /// <summary>Its symbol, its span and the start of its text.</summary>
    public override string ToString() => _forest is null ? "" : $"{Symbol} {Start}..{End} {DisplayText.Quote(TextStart())}".TrimStart();

    /// <inheritdoc/>
    public bool Equals(Glade other) => _forest == other._forest && AsChild == other.AsChild;

    /// <inheritdoc/>
    public override bool Equals(object? obj) => obj is Glade other && Equals(other);

    /// <inheritdoc/>
    public override int GetHashCode() => AsChild.GetHashCode();

    /// <summary>Enough of the text for a message, however long the glade is.</summary>
    internal string TextStart() => Forest.Text?.GetString(AsChild.Start, Math.Min(AsChild.End, AsChild.Start + 256)) ?? Text;

    private static IEnumerable<Node> TreesOf(Forest forest, Child row)
    {
        var odometer = new Odometer();
        do
            yield return forest.BuildTree(row, odometer);
        while (odometer.Advance());
    }
}
