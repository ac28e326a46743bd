using System.Globalization;

namespace Strands.Peg;

/// <summary>Writes trees as the parse strings of Medeiros, Mascarenhas and Ierusalimschy.</summary>
public static class ParseStrings
{
    /// <summary>The matched text, unescaped, with each rule's part in brackets after its name: <c>E[E[n]+n]</c>.</summary>
    public static string ToParseString(this Node node)
    {
        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        Write(node, writer);
        return writer.ToString();
    }

    internal static void Write(Node root, TextWriter writer)
    {
        // This throws for a node whose children have not been kept.
        _ = root.Children;
        for (var cursor = new TreeCursor(root.Tree, root.Index); cursor.MoveNext();)
        {
            var node = new Node(root.Tree, cursor.Row);
            if (!cursor.IsLeaving)
                writer.Write(node.IsToken ? node.Text : node.Symbol);
            if (!node.IsToken)
                writer.Write(cursor.IsLeaving ? ']' : '[');
        }
    }
}
