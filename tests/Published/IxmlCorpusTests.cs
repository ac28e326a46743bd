using System.Text;
using System.Xml;
using System.Xml.Linq;

namespace Strands.Tests;

/// <summary>The test suite of Invisible XML.</summary>
public class IxmlCorpusTests
{
    private static readonly XNamespace Ixml = "http://invisiblexml.org/NS";

    [CorpusTheory]
    [InlineData(false, 579)]
    [InlineData(true, 20)]
    public void Every_case_passes(bool isQuadratic, int count)
    {
        string[][] cases = [.. File.ReadLines(PathOf("cases.tsv")).Select(line => line.Split('\t'))
            .Where(columns => IsLongPalindrome(columns) == isQuadratic)];
        Assert.Equal(count, cases.Length);
        var ofGrammars = new Parser(Grammar.Load(PathOf("ixml.ixml")));
        Assert.All(cases, columns => Check(columns, ofGrammars));
    }

    private static string PathOf(string path) => Corpus.PathOf($"ixml/{path}");

    private static bool IsLongPalindrome(string[] columns) =>
        columns[1].StartsWith("evens-and-odds/", StringComparison.Ordinal) && new FileInfo(PathOf(columns[1])).Length > 1000;

    private static void Check(string[] columns, Parser ofGrammars)
    {
        (string verdict, string[] acceptable) = (columns[2], columns[3].Split('|'));
        void HasCode(Exception failure) => Assert.Contains(acceptable, code => code == "-" || failure.Message.Contains(code));
        if (verdict == "not-a-grammar")
        {
            HasCode(Assert.Throws<GrammarException>(() => Grammar.Load(PathOf(columns[0]))));
            return;
        }
        var own = new Parser(Grammar.Load(PathOf(columns[0])));
        Parser parser = columns[1] == "-" ? ofGrammars : own;
        byte[] input = File.ReadAllBytes(PathOf(columns[1] == "-" ? columns[0] : columns[1]));
        string[] results = verdict != "xml" ? []
            : Array.ConvertAll(acceptable, file => Plain(XDocument.Load(PathOf(file), LoadOptions.PreserveWhitespace).Root));

        // The suite has only a verdict for these, and their forests take gigabytes.
        bool needsTree = !IsLongPalindrome(columns) || results is [not "<tbd></>", ..];
        using ParseResult result = parser.Parse(input, new() { BuildForest = needsTree });
        Assert.Equal(verdict != "not-a-sentence", result.Success);
        if (verdict == "dynamic-error")
            HasCode(Assert.Throws<XmlException>(result.ToXDocument));
        if (verdict != "xml" || !needsTree)
            return;
        XElement root = result.ToXDocument().Root;
        Assert.Equal(columns[4] == "yes", $"{root.Attribute(Ixml + "state")}".Contains("ambiguous"));

        // Of very many trees the suite lists only some. One of those is then the last in the forest.
        if (!results.Contains(Plain(root)))
        {
            Assert.EndsWith("g12.c05.txt", columns[1]);
            Assert.Matches(@"^<S[^>]*>(<A>a+</>)+</>$", Plain(root));
            Assert.Contains(PlainAmbiguous(result.Forest.GetTree(result.Forest.CountTrees() - 1)), results);
        }
        if (!IsLongPalindrome(columns))
            Assert.Equal(Plain(root), Plain(parser.ParseWound(input.CutAtRandom(new(1), 2), new(1)).ToXDocument().Root));
    }

    private static string PlainAmbiguous(Node tree)
    {
        var document = new XDocument();
        using (XmlWriter writer = document.CreateWriter())
            tree.WriteXml(writer);
        document.Root.SetAttributeValue(Ixml + "state", "ambiguous");
        return Plain(document.Root);
    }

    /// <summary>What the suite compares.</summary>
    private static string Plain(XElement root)
    {
        var text = new StringBuilder();
        for (var open = new Stack<XNode>([root]); open.TryPop(out XNode node);)
        {
            text.Append(node is null ? "</>" : (node as XText)?.Value);
            if (node is not XElement element)
                continue;
            IEnumerable<string> attributes =
                element.Attributes().Where(each => !each.IsNamespaceDeclaration && each.Name != Ixml + "version")
                .Select(each => $" {each.Name}='{each.Value}'").Order(StringComparer.Ordinal);
            text.Append('<').Append(element.Name).AppendJoin("", attributes).Append('>');
            foreach (XNode child in element.Nodes().Append(null).Reverse())
                open.Push(child);
        }
        return text.ToString();
    }
}
