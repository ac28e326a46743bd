using System.Diagnostics;
using System.Globalization;
using System.Numerics;

namespace Strands.Playground;

/// <summary>Parses the input, and finds what the page shows of it.</summary>
internal static class Analysis
{
    private const int MaxRows = 3000;
    private const int MaxAmbiguities = 20;
    private const int MaxDrawnVertices = 400;

    private static readonly ParseOptions Strict = new() { Timeout = TimeSpan.FromSeconds(3), MaxMemory = 256 << 20 };
    private static readonly ParseOptions Recovering = Strict with { Recovery = new() { MaxErrors = 200 } };

    public static Answer Of(LoadedGrammar grammar, Question question)
    {
        var answer = new Answer { Limit = grammar.Limit is { } limit ? Cause(limit) : null };
        answer.GrammarProblems.AddRange(grammar.Diagnostics.Select(Problem.Of));
        if (grammar is { Parser: null, Peg: null })
            return answer;
        try
        {
            long started = Stopwatch.GetTimestamp();
            var winding = new StrandTrace();
            using ParseResult result = grammar.Peg?.Parse(question.Input, Strict)
                ?? (question.Cuts is []
                    ? grammar.Parser!.Parse(question.Input, Recovering)
                    : winding.Parse(grammar.Parser!, question.Input, question.Cuts, Recovering));
            answer.Milliseconds = Stopwatch.GetElapsedTime(started).TotalMilliseconds;
            answer.InputProblems.AddRange(result.Errors.Select(Problem.Of));
            if (result.Success || grammar.Peg is null)
                Describe(result.Forest, question, winding, answer);
        }
        catch (LimitException met)
        {
            answer.Limit = Cause(met);
        }
        return answer;
    }

    public static Completions Complete(LoadedGrammar grammar, string before)
    {
        try
        {
            return grammar.Parser?.Open(before, Recovering).ContinuationAt(before.Length) is { } next
                ? new(next.Start, next.Literals, [.. next.Expected.Where(name => name[0] is not ('\'' or '"'))])
                : new(0, [], []);
        }
        catch (LimitException)
        {
            return new(0, [], []);
        }
    }

    /// <summary>The page has no flags with which to raise a limit.</summary>
    private static string Cause(LimitException limit) => limit.Message.Split(" Raise it")[0];

    private static void Describe(Forest forest, Question question, StrandTrace winding, Answer answer)
    {
        AddRows(forest.Tree, winding, answer);
        BigInteger count = forest.CountTrees();
        answer.Count = count.ToString(CultureInfo.InvariantCulture);
        answer.Reading = (int)BigInteger.Clamp(question.Reading, 0, count - 1);
        if (answer.Reading > 0)
            AddRows(forest.GetTree(answer.Reading), winding, answer);
        if (question.View == "readings")
            answer.Readings.AddRange(Readings.Around(forest, answer.Reading, count));
        if (question.View == "forest" && answer.Rows.Count <= MaxDrawnVertices && forest.ToGraph().VertexCount <= MaxDrawnVertices)
        {
            using var dot = new StringWriter(CultureInfo.InvariantCulture);
            forest.WriteDot(dot);
            answer.Dot = dot.ToString();
        }
        answer.InputProblems.AddRange(forest.FindAmbiguities().Take(MaxAmbiguities)
            .Select(found => Problem.Of(found.Diagnostic) with { From = found.Glade.Start, To = found.Glade.End }));
    }

    private static void AddRows(Node root, StrandTrace winding, Answer answer)
    {
        answer.Rows.Clear();
        var open = new Stack<(Node Node, int Depth)>([(root, 0)]);
        while (answer.Rows.Count < MaxRows && open.TryPop(out (Node Node, int Depth) next))
        {
            Node node = next.Node;
            answer.Rows.Add(new Row(
                next.Depth,
                node.IsError ? "error" : node.IsMissing ? "missing" : node.IsToken ? "token" : "rule",
                node.IsMissing && node.Symbol is null ? node.ToString()[9..^4] : node.Symbol + (node.Label is null ? "" : $":{node.Label}"),
                node.Field,
                node.IsToken && !node.IsMissing ? Readings.Shortened(node.Text, 60) : null,
                node.Start,
                node.End,
                winding.StrandOf(node)));
            for (int child = Math.Min(node.Children.Count, MaxRows) - 1; child >= 0; child--)
                open.Push((node.Children[child], next.Depth + 1));
        }
        answer.HasMoreRows = open.Count > 0;
    }
}
