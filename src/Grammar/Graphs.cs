using QuikGraph;
using QuikGraph.Algorithms;
using QuikGraph.Algorithms.Search;

namespace Strands;

/// <summary>Questions about a directed graph whose vertices are numbered from 0. Each takes linear time, and no recursion.</summary>
internal static class Graphs
{
    /// <summary>The number of each vertex's strongly connected component. No edge leads to a component with a higher number.</summary>
    public static int[] StrongComponents(int vertexCount, IEnumerable<(int From, int To)> edges)
    {
        var found = new Dictionary<int, int>(vertexCount);
        Build(vertexCount, edges).StronglyConnectedComponents(found);
        int[] components = new int[vertexCount];
        for (int vertex = 0; vertex < vertexCount; vertex++)
            components[vertex] = found[vertex];
        return components;
    }

    /// <summary>Whether a path leads from <paramref name="root"/> to each vertex. The root reaches itself.</summary>
    public static bool[] Reachable(int vertexCount, IEnumerable<(int From, int To)> edges, int root)
    {
        bool[] reached = new bool[vertexCount];
        var search = new DepthFirstSearchAlgorithm<int, Edge<int>>(Build(vertexCount, edges));
        search.DiscoverVertex += vertex => reached[vertex] = true;
        search.Compute(root);
        return reached;
    }

    private static AdjacencyGraph<int, Edge<int>> Build(int vertexCount, IEnumerable<(int From, int To)> edges)
    {
        // To refuse parallel edges, QuikGraph would search a vertex's edges for each new one.
        var graph = new AdjacencyGraph<int, Edge<int>>(allowParallelEdges: true, vertexCount);
        for (int vertex = 0; vertex < vertexCount; vertex++)
            graph.AddVertex(vertex);
        foreach ((int from, int to) in edges)
            graph.AddEdge(new Edge<int>(from, to));
        return graph;
    }
}
