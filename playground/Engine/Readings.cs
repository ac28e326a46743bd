using System.Numerics;
using System.Text;

namespace Strands.Playground;

/// <summary>Puts each of a few trees on one line, so that they can be compared.</summary>
internal static class Readings
{
    private const int PageLength = 10;
    private const int MaxChars = 400;

    /// <summary>The page of readings that holds one.</summary>
    public static IEnumerable<Reading> Around(Forest forest, int reading, BigInteger count) =>
        from index in Enumerable.Range(reading - (reading % PageLength), PageLength)
        where index < count
        let tree = forest.GetTree(index)
        select new Reading(Grouped(tree), Shortened(tree.ToString(), MaxChars));

    public static string Shortened(string text, int length) =>
        text.Length <= length ? text : $"{text[..(char.IsLowSurrogate(text[length]) ? length - 1 : length)]}…";

    /// <summary>Its tokens, with brackets around each node that has several children.</summary>
    private static string Grouped(Node tree)
    {
        var text = new StringBuilder();
        for (var open = new Stack<Node?>([tree]); text.Length <= MaxChars && open.TryPop(out Node? next);)
        {
            if (next is not { } node)
            {
                text.Append('⟩');
                continue;
            }
            bool isGroup = node.Children.Count > 1;
            if (isGroup || node.IsToken)
                text.Append(text.Length == 0 || text[^1] == '⟨' ? "" : " ").Append(isGroup ? "⟨" : node.Text);
            if (isGroup)
                open.Push(null);
            foreach (Node child in node.Children.Reverse())
                open.Push(child);
        }
        return Shortened(text.ToString(), MaxChars);
    }
}
