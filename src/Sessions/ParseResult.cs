using System.Xml;
using System.Xml.Linq;

namespace Strands;

/// <summary>
/// The outcome of a parse: a forest, or an error. Disposing it is optional. It hands the forest's storage to later parses,
/// which makes them faster; the forest and its first tree then throw <see cref="ObjectDisposedException"/>.
/// </summary>
public sealed class ParseResult : IDisposable
{
    private readonly Forest? _forest;
    private IEnumerable<Bocage>? _owned;

    /// <summary>An accepted input. The forest is null if none was wanted.</summary>
    internal ParseResult(Forest? forest, ParseStatistics statistics, IEnumerable<Bocage>? owned = null)
    {
        _forest = forest;
        Statistics = statistics;
        _owned = owned;
    }

    internal ParseResult(Diagnostic error, ParseStatistics statistics)
    {
        Errors = [error];
        Statistics = statistics;
    }

    /// <summary>Whether the input is in the grammar's language.</summary>
    public bool Success => Errors.Count == 0;

    /// <summary>Why the input was rejected; empty if it was not. There is just one, unless the parse recovers.</summary>
    public IReadOnlyList<Diagnostic> Errors { get; internal init; } = [];

    /// <summary>Every parse of the input; or with <see cref="ParseOptions.Recovery"/>, of the input as it was repaired.</summary>
    /// <exception cref="ParseException">The input was rejected, and not repaired.</exception>
    /// <exception cref="InvalidOperationException">The parse was told to build no forest.</exception>
    public Forest Forest => _forest ?? throw (Success
        ? new InvalidOperationException($"There is no forest, since {nameof(ParseOptions)}.{nameof(ParseOptions.BuildForest)} was false.")
        : new ParseException(Errors[0]));

    /// <summary>What the parse did.</summary>
    public ParseStatistics Statistics { get; }

    internal bool HasForest => _forest is not null;

    /// <summary>For a rejected input, those of its grammar.</summary>
    internal XmlMarks? Marks { get; init; }

    /// <summary>
    /// Writes the first tree as one XML element: as its marks say for a grammar in Invisible XML, and otherwise with an element for each
    /// rule and named token. For a rejected input it writes a <c>failure</c> element.
    /// </summary>
    /// <exception cref="XmlException">The tree gives no well-formed XML. A part of it may have been written.</exception>
    public void WriteXml(XmlWriter writer)
    {
        ArgumentNullException.ThrowIfNull(writer);
        if (Success || HasForest)
            new XmlOutput(writer, Forest.Tree.Tree)
                .Write(Forest.Tree, isRoot: true, Forest.Tree.Tree.Vocabulary.Xml is not null && Forest.IsAmbiguous);
        else
            XmlOutput.WriteFailure(writer, Errors[0], Marks);
    }

    /// <summary>As the overload for a writer, in UTF-8. The stream is left open.</summary>
    /// <exception cref="XmlException">The tree gives no well-formed XML. A part of it may have been written.</exception>
    public void WriteXml(Stream output)
    {
        ArgumentNullException.ThrowIfNull(output);
        using XmlWriter writer = XmlOutput.WriterFor(output, HasForest ? Forest.Tree.Tree.Vocabulary : null);
        WriteXml(writer);
    }

    /// <summary>The document that <see cref="WriteXml(XmlWriter)"/> writes.</summary>
    /// <exception cref="XmlException">The tree gives no well-formed XML.</exception>
    public XDocument ToXDocument()
    {
        var document = new XDocument();
        using (XmlWriter writer = document.CreateWriter())
            WriteXml(writer);
        return document;
    }

    /// <summary>Releases the forest. No other thread may be reading it.</summary>
    public void Dispose()
    {
        _forest?.Release();
        foreach (Bocage bocage in Interlocked.Exchange(ref _owned, null) ?? [])
            bocage.Release();
    }
}
