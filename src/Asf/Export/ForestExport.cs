using QuikGraph;

namespace Strands;

/// <summary>Turns a forest into a QuikGraph graph, breadth first.</summary>
internal sealed class ForestExport(Forest forest)
{
    // A vertex or an edge is an object, with entries in the graph's two dictionaries.
    private const int BytesPerElement = 256;

    private readonly BidirectionalGraph<ForestVertex, Edge<ForestVertex>> _graph = new(allowParallelEdges: true);
    private readonly Dictionary<Child, ForestVertex> _shared = [];
    private readonly Queue<(ForestVertex Vertex, Child Row)> _unexpanded = new();
    private readonly BlockList<Child> _rows = new(Budget.Unlimited);

    public static BidirectionalGraph<ForestVertex, Edge<ForestVertex>> ToGraph(Glade peak)
    {
        using Budget.Reading reading = peak.Forest.Graph.Budget.BeginReading();
        var export = new ForestExport(peak.Forest);
        try
        {
            export.VertexOf(peak.AsChild, peak);
            while (export._unexpanded.TryDequeue(out (ForestVertex Vertex, Child Row) next))
                export.Expand(next.Vertex, next.Row);
            return export._graph;
        }
        finally
        {
            // The graph is the caller's from here on.
            peak.Forest.Graph.Budget.Charge(-BytesPerElement * ((long)export._graph.VertexCount + export._graph.EdgeCount));
        }
    }

    private ForestVertex VertexOf(Child row, Glade owner)
    {
        bool isPart = row.Form == ChildForm.AmbiguousPart;
        Glade glade = isPart ? owner : new Glade(forest, row);
        row = isPart ? row : glade.AsChild;
        if (_shared.TryGetValue(row, out ForestVertex? vertex))
            return vertex;
        vertex = _shared[row] = Add(isPart ? ForestVertexKind.Part : glade.IsToken ? ForestVertexKind.Token : ForestVertexKind.Rule, glade);
        if (!row.IsLeaf || forest.Graph.Vocabulary.Kinds[row.Kind].EmptyTree is not null)
            _unexpanded.Enqueue((vertex, row));
        else
            vertex.Label = forest.Graph.Vocabulary.Kinds[row.Kind].Label;
        return vertex;
    }

    private void Expand(ForestVertex vertex, Child row)
    {
        var odometer = new Odometer();
        var walker = new FactoringWalker(forest.Graph, odometer) { StopsAtAmbiguity = true, SplitsSubtrees = true };
        do
        {
            _rows.Clear();
            int head = walker.Append(row, _rows);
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
