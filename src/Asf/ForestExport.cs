using QuikGraph;

namespace Strands;

/// <summary>What a <see cref="ForestVertex"/> stands for.</summary>
public enum ForestVertexKind
{
    /// <summary>A token.</summary>
    Token,

    /// <summary>A rule over a span. Its edges lead to its children or, if it is ambiguous, to its readings.</summary>
    Rule,

    /// <summary>One reading of an ambiguous vertex. Its edges lead to its children.</summary>
    Reading,

    /// <summary>
    /// Some neighbouring children that can be read in several ways; its edges lead to those readings. It keeps the graph
    /// small where a long rule or a list has exponentially many factorings.
    /// </summary>
    Part,
}

/// <summary>A vertex of <see cref="Forest.ToGraph"/>.</summary>
public sealed class ForestVertex
{
    internal ForestVertex(int id, ForestVertexKind kind, Glade glade) => (Id, Kind, Glade) = (id, kind, glade);

    /// <summary>Its number, from 0 at the peak. It is the same however the input was cut.</summary>
    public int Id { get; }

    /// <summary>What it stands for.</summary>
    public ForestVertexKind Kind { get; }

    /// <summary>The token or rule that it is; for a reading or a part, the first rule that was found to have it.</summary>
    public Glade Glade { get; }

    /// <summary>The label of the alternative, for a reading of a rule and for a rule with just one.</summary>
    public string? Label { get; internal set; }

    /// <summary>Whether its edges lead to readings.</summary>
    public bool IsAmbiguous { get; internal set; }

    /// <summary>Its number, its kind and its glade.</summary>
    public override string ToString() => $"{Id}: {Kind} {Glade}";
}

/// <summary>Turns a forest into a QuikGraph graph, breadth first.</summary>
internal sealed class ForestExport(Forest forest)
{
    // A vertex or an edge is an object, with entries in the graph's two dictionaries.
    private const int BytesPerElement = 256;

    private readonly BidirectionalGraph<ForestVertex, Edge<ForestVertex>> _graph = new(allowParallelEdges: true);
    private readonly Dictionary<TreeRow, ForestVertex> _shared = [];
    private readonly Queue<(ForestVertex Vertex, TreeRow Row)> _unexpanded = new();
    private readonly BlockList<TreeRow> _rows = new(Budget.Unlimited);

    public static BidirectionalGraph<ForestVertex, Edge<ForestVertex>> ToGraph(Glade peak)
    {
        var export = new ForestExport(peak.Forest);
        try
        {
            export.VertexOf(peak.Row, peak);
            while (export._unexpanded.TryDequeue(out (ForestVertex Vertex, TreeRow Row) next))
                export.Expand(next.Vertex, next.Row);
            return export._graph;
        }
        finally
        {
            // The graph is the caller's from here on.
            peak.Forest.Graph.Budget.Charge(-BytesPerElement * ((long)export._graph.VertexCount + export._graph.EdgeCount));
        }
    }

    private ForestVertex VertexOf(TreeRow row, Glade owner)
    {
        bool isPart = row.Kind == TreeRow.AmbiguousPart;
        Glade glade = isPart ? owner : new Glade(forest, row);
        row = isPart ? row : glade.Row;
        if (_shared.TryGetValue(row, out ForestVertex? vertex))
            return vertex;
        vertex = _shared[row] = Add(isPart ? ForestVertexKind.Part : glade.IsToken ? ForestVertexKind.Token : ForestVertexKind.Rule, glade);
        if (row.Kind < 0)
            _unexpanded.Enqueue((vertex, row));
        else
            vertex.Label = forest.Graph.Vocabulary.Kinds[row.Kind].Label;
        return vertex;
    }

    private void Expand(ForestVertex vertex, TreeRow row)
    {
        var odometer = new Odometer();
        var walker = new FactoringWalker(forest.Graph, odometer) { StopsAtAmbiguity = true };
        do
        {
            _rows.Clear();
            int head = walker.Append(row.Vertex, _rows);
            vertex.IsAmbiguous = walker.SawChoice;
            ForestVertex parent = vertex.IsAmbiguous ? Connect(vertex, Add(ForestVertexKind.Reading, vertex.Glade)) : vertex;
            parent.Label = vertex.Kind == ForestVertexKind.Rule ? forest.Graph.Vocabulary.Kinds[head].Label : null;
            for (int child = _rows.Count - 1; child >= 0; child--)
                Connect(parent, VertexOf(_rows[child], vertex.Glade));
        }
        while (odometer.Advance());
    }

    private ForestVertex Add(ForestVertexKind kind, Glade glade)
    {
        forest.Graph.Budget.Check();
        forest.Graph.Budget.Charge(BytesPerElement);
        var vertex = new ForestVertex(_graph.VertexCount, kind, glade);
        _graph.AddVertex(vertex);
        return vertex;
    }

    private ForestVertex Connect(ForestVertex from, ForestVertex to)
    {
        forest.Graph.Budget.Charge(BytesPerElement);
        _graph.AddEdge(new Edge<ForestVertex>(from, to));
        return to;
    }
}
