using System.Text;
using System.Xml;

namespace Strands;

/// <summary>
/// Writes a tree as XML. That of Invisible XML follows its <see cref="XmlMarks"/>. Any other has an element for each rule and named
/// token, with its label and its field as attributes.
/// </summary>
internal sealed class XmlOutput(XmlWriter writer, Tree tree)
{
    private const string Namespace = "http://invisiblexml.org/NS";
    private const string RepairNamespace = "urn:strands:recovery";
    private const string Version = "1.1";

    private readonly XmlMarks? _marks = tree.Vocabulary.Xml;
    private readonly string?[] _names = new string[tree.Vocabulary.Kinds.Length];
    private readonly Stack<NodeList.Enumerator> _open = new();
    private readonly List<string> _attributes = [];

    private static XmlWriterSettings Settings => new()
    {
        Encoding = new UTF8Encoding(false),
        OmitXmlDeclaration = true,
        NewLineHandling = NewLineHandling.Entitize,
        WriteEndDocumentOnClose = false,
    };

    /// <summary>The document that stands for a rejected input.</summary>
    public static void WriteFailure(XmlWriter writer, Diagnostic error, XmlMarks? marks)
    {
        writer.WriteStartElement("failure");
        writer.WriteAttributeString("ixml", "state", Namespace, marks?.IsOtherVersion == true ? "failed version-mismatch" : "failed");
        if (marks?.IsOtherVersion == true)
            writer.WriteAttributeString("ixml", "version", Namespace, Version);
        writer.WriteAttributeString("line", XmlConvert.ToString(error.Location.Line));
        writer.WriteAttributeString("column", XmlConvert.ToString(error.Location.Column));
        writer.WriteElementString("message", Shown(error.Message));
        foreach (string expected in error.Expected)
            writer.WriteElementString("expected", Shown(expected));
        writer.WriteEndElement();
    }

    /// <summary>
    /// A writer of UTF-8. Only the oldest of .NET's writers takes the names that the fifth edition of XML 1.0 has added, so a grammar with
    /// such a name gets that one.
    /// </summary>
    public static XmlWriter WriterFor(Stream output, Vocabulary? vocabulary) =>
        vocabulary?.Xml is { } marks && vocabulary.Kinds.SelectMany(kind => new[] { kind.Symbol, kind.Field }).Append(marks.Root)
            .Any(name => name?.TrimStart(XmlMarks.Attribute) is [_, ..] bare && XmlNames.IsName(bare) && !XmlNames.IsOldName(bare))
        ? new XmlTextWriter(new StreamWriter(output, Settings.Encoding, leaveOpen: true))
        : XmlWriter.Create(output, Settings);

    private static string Shown(string text)
    {
        char[] shown = text.ToCharArray();
        for (Span<char> rest = shown; FirstInvalid(rest) is >= 0 and int index; rest = rest[index..])
            rest[index] = '?';
        return new string(shown);
    }

    /// <exception cref="XmlException">The tree gives no well-formed XML.</exception>
    public void Write(Node root, bool isRoot, bool isAmbiguous)
    {
        string? mark = isRoot ? _marks?.Root : _marks is null ? null : root.Field;
        if (mark is [XmlMarks.Attribute, ..])
            throw Failure("D05", "the root is an attribute", root);
        if (mark == XmlMarks.Deleted)
        {
            root = OnlyElementIn(root);
            mark = root.Field;
        }
        Enter(root, mark is null ? NameOf(root) : Checked(mark, root));
        string state = $"{(isAmbiguous ? "ambiguous" : "")} {(_marks?.IsOtherVersion == true ? "version-mismatch" : "")}".Trim();
        if (isRoot && _marks is not null && state.Length > 0)
            writer.WriteAttributeString("ixml", "state", Namespace, state);
        if (isRoot && _marks?.IsOtherVersion == true)
            writer.WriteAttributeString("ixml", "version", Namespace, Version);
        if (root.IsToken)
            WriteText(root, root.Text);
        WriteContent(root.Children.GetEnumerator());
    }

    private static int FirstInvalid(ReadOnlySpan<char> text)
    {
        for (int index = text.IndexOfAnyExceptInRange(' ', '\uD7FF'); index >= 0 && index < text.Length; index++)
        {
            if (index + 1 < text.Length && char.IsSurrogatePair(text[index], text[index + 1]))
                index++;
            else if (!XmlConvert.IsXmlChar(text[index]))
                return index;
        }
        return -1;
    }

    private static XmlException Failure(string code, string cause, Node node) =>
        new($"{node.Location}: the result is not well-formed XML ({code}): {cause}");

    private string Checked(string name, Node node) =>
        !XmlNames.IsName(name) ? throw Failure("D03", $"{DisplayText.Quote(name)} is no XML name", node)
        : XmlNames.IsOldName(name) || writer is XmlTextWriter ? name
        : throw new XmlException($"{node.Location}: {DisplayText.Quote(name)} is a name only since the fifth edition of XML 1.0, which "
            + "XDocument and XmlWriter.Create do not follow. Write the XML to a stream.");

    private void WriteContent(NodeList.Enumerator siblings)
    {
        while (true)
        {
            if (!siblings.MoveNext())
            {
                writer.WriteEndElement();
                if (!_open.TryPop(out siblings))
                    return;
                continue;
            }
            Node node = siblings.Current;
            NodeKind kind = node.Kind;
            if (kind.IsError || node.IsMissing)
            {
                writer.WriteStartElement(kind.IsError ? "error" : "missing", RepairNamespace);
                WriteText(node, kind.IsError ? Shown(node.Text) : kind.Symbol ?? kind.Spelling ?? "");
                writer.WriteEndElement();
            }
            else if ((_marks is not null ? TextOf(node, kind) : kind.Symbol is null ? node.Text : null) is { } text)
            {
                WriteText(node, text);
            }
            else if (_marks is null || kind.Field is not [XmlMarks.Attribute, ..])
            {
                Enter(node, NameOf(node));
                if (kind.IsToken)
                    WriteText(node, node.Text);
                _open.Push(siblings);
                siblings = node.Children.GetEnumerator();
            }
        }
    }

    private void Enter(Node element, string name)
    {
        writer.WriteStartElement(name);
        if (_marks is null)
        {
            if (element.Label is { } label)
                writer.WriteAttributeString("label", label);
            if (element.Field is { } field)
                writer.WriteAttributeString("field", field);
            return;
        }
        _attributes.Clear();
        foreach (Node child in element.Children)
        {
            if (child.Field is not [XmlMarks.Attribute, ..])
                continue;
            string attribute = NameOf(child);
            if (attribute == "xmlns")
                throw Failure("D07", "an attribute is named xmlns", child);
            if (_attributes.Contains(attribute))
                throw Failure("D02", $"{DisplayText.Quote(name)} has the attribute {DisplayText.Quote(attribute)} twice", child);
            _attributes.Add(attribute);
            writer.WriteStartAttribute(attribute);
            foreach (Node part in child.DescendantsAndSelf())
                WriteText(part, TextOf(part, part.Kind) ?? "");
            writer.WriteEndAttribute();
        }
    }

    /// <summary>What a terminal or an insertion gives; null for any other node.</summary>
    private static string? TextOf(Node node, NodeKind kind) =>
        kind.IsToken ? kind.Field switch
        {
            XmlMarks.Deleted => "",
            XmlMarks.CarriageReturn => node.Text,
            _ => node.Text.Replace("\r\n", "\n").Replace('\r', '\n'),
        }
        : kind.Symbol is [XmlMarks.Insertion, .. string inserted] ? inserted
        : null;

    private void WriteText(Node node, string text)
    {
        if (FirstInvalid(text) is >= 0 and int index)
            throw Failure("D04", $"XML cannot hold the character U+{(int)text[index]:X4}", node);
        if (writer is XmlTextWriter && text.IndexOfAny(['\r', '\t']) >= 0)
            WriteEscaped(text);
        else if (text.Length > 0)
            writer.WriteString(text);
    }

    /// <summary>That writer leaves a CR or a tab as it is, and a reader of XML could then change it.</summary>
    private void WriteEscaped(string text)
    {
        foreach (Rune rune in text.EnumerateRunes())
        {
            if (rune.Value is '\r' or '\t')
                writer.WriteCharEntity((char)rune.Value);
            else
                writer.WriteString(rune.ToString());
        }
    }

    private string NameOf(Node node) => _names[node.KindIndex] ??= _marks is null
        ? XmlConvert.EncodeLocalName(node.Symbol ?? "token")
        : Checked(node.Field?.TrimStart(XmlMarks.Attribute) ?? node.Symbol!, node);

    private static Node OnlyElementIn(Node root)
    {
        Node[] shown = [.. root.Children.Where(child => TextOf(child, child.Kind) != "")];
        return Array.Exists(shown, child => child.Field is [XmlMarks.Attribute, ..])
            ? throw Failure("D05", "an attribute is in no element", root)
            : shown is [Node only] && TextOf(only, only.Kind) is null ? only
            : throw Failure("D06", "there is not exactly one element at the top", root);
    }
}
