using System.Text;

namespace Strands.Tests;

internal static class AntlrTrees
{
    /// <summary>Each rule as its name and its children in brackets, and each token as a space, its length, a colon and its text.</summary>
    public static string Spell(Node root)
    {
        var text = new StringBuilder();
        for (var open = new Stack<Node?>([root]); open.TryPop(out Node? next);)
        {
            text.Append(
                next is not { } node ? ")" : node.IsToken ? $" {node.Text.EnumerateRunes().Count()}:{node.Text}" : $"({node.Symbol}");
            if (next is not { IsToken: false } rule)
                continue;
            open.Push(null);
            foreach (Node child in rule.Children.Reverse())
                open.Push(child);
        }
        return text.ToString();
    }
}
