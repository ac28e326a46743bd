namespace Strands;

/// <summary>
/// A text that stays parsed while it is edited. It is immutable: an edit gives a new document, which shares most of this one, and whose
/// tree and errors are those of a fresh parse that recovers. Offsets count chars. Any number of threads may use it.
/// </summary>
public sealed class Document
{
    private readonly StrandGrammar _grammar;
    private readonly ParseOptions _options;
    private readonly DocumentText _text;
    private readonly Stretch _stretches;
    private readonly (long Start, long End) _edited;
    private readonly ParseResult _result;

    private Document(
        StrandGrammar grammar,
        ParseOptions options,
        DocumentText text,
        Stretch stretches,
        (long, long) edited,
        CancellationToken cancellation)
    {
        _grammar = grammar;
        _options = options;
        _text = text;
        _edited = edited;
        using var parse = new DocumentParse(grammar, text, stretches, options, cancellation);
        Budget budget = parse.Session.Budget;
        _result = parse.Finish(edited);
        _stretches = parse.Stretches;
        budget.ForgetCancellation();
    }

    /// <summary>The number of its chars.</summary>
    public long Length => _text.Length;

    /// <summary>Its errors, in order, each with the repair that was assumed.</summary>
    public IReadOnlyList<Diagnostic> Errors => _result.Errors;

    /// <summary>Every parse of its text as that was repaired.</summary>
    public Forest Forest => _result.Forest;

    /// <summary>The whole first tree. It is made when it is first asked for; <see cref="NodeAt"/> does not need it.</summary>
    public Node Tree => Forest.Tree;

    internal ParseStatistics Statistics => _result.Statistics;

    internal int Height => _stretches.Height;

    /// <summary>Gives the document in which a range has some other text.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The range is not within the text.</exception>
    /// <exception cref="LimitException">The parse passes a limit of the document's options.</exception>
    public Document Edit(long start, long length, string text, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(text);
        long from = PositionOf(start, length), growth = (text.Length - length) * sizeof(char);

        // The leaves whose pieces may depend on the range become one, with no piece.
        (Stretch first, long firstStart) = _stretches.LeafAt(from - Stretch.Margin - 1);
        (Stretch last, long lastStart) = _stretches.LeafAt(from + (length * sizeof(char)) + Stretch.Margin);
        long end = lastStart + last.Length;
        Stretch stretches = _stretches.Replace(firstStart, end, new Stretch(end - firstStart + growth, first.State))!;
        DocumentText edited = _text.Replace(from / sizeof(char), length, text);
        return new Document(_grammar, _options, edited, stretches, (firstStart, end + growth), cancellationToken);
    }

    /// <summary>A part of its text.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The range is not within the text.</exception>
    public string GetText(long start, long length)
    {
        long from = PositionOf(start, length);
        return Forest.Text!.GetValidString(from, from + (length * sizeof(char)));
    }

    /// <summary>
    /// The lowest node that holds the char at an offset: its token or, for skipped text, the rule around it. If none does, it is the root.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The offset is not within the text, or at its end.</exception>
    public DocumentNode NodeAt(long offset)
    {
        long position = PositionOf(offset, 0);
        (ForestGraph graph, Child? child) = (Forest.Graph, Forest.Root);
        var finder = new ChildFinder(graph, _grammar.Tables);
        DocumentNode? node = null;
        for (; child is { } found; child = finder.At(found, position))
            node = new DocumentNode(Forest, found, graph.Vocabulary.Kinds[finder.KindOf(found)], node);
        return node!;
    }

    /// <summary>What may be typed at an offset, and in which rules. Errors before it count as repaired.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The offset is not within the text, or at its end.</exception>
    public Continuation ContinuationAt(long offset, CancellationToken cancellationToken = default)
    {
        long position = PositionOf(offset, 0);
        DocumentNode? last = position > 0 && NodeAt(offset - 1) is { IsToken: true } token ? token : null;
        long start = last is null || _grammar.Model.Dialect.IsScannerless ? position : PositionOf(last.Start, 0);
        using var parse = new DocumentParse(_grammar, _text, _stretches, _options, cancellationToken);
        parse.Run(start, _edited);
        if (start < position && Continuation.Within(parse.Session, start, position) is { } begun)
            return begun;
        if (last is { IsError: false } && last.End == offset)
            parse.Session.Advance(position);
        return Continuation.At(parse.Session, position);
    }

    /// <summary>
    /// The ranges of this text, in order, that differ from an earlier document: in their text, their tokens, or the rules around them.
    /// A range is empty where something has only gone. It makes both trees.
    /// </summary>
    /// <exception cref="ArgumentException">The other document is of another parser.</exception>
    public IReadOnlyList<TextRange> ChangesSince(Document earlier)
    {
        ArgumentNullException.ThrowIfNull(earlier);
        if (earlier._grammar != _grammar || earlier._options.BaseOffset != _options.BaseOffset)
            throw new ArgumentException("The documents come from different parsers, or have different base offsets.", nameof(earlier));
        (long prefix, long suffix) = _text.SharedWith(earlier._text);
        var edited = new TextRange(_options.BaseOffset + prefix, _options.BaseOffset + Length - suffix);
        return new TreeChanges(edited, Length - earlier.Length).Between(earlier.Tree, Tree);
    }

    internal static Document Open(StrandGrammar grammar, string text, ParseOptions options, CancellationToken cancellation)
    {
        long length = (long)text.Length * sizeof(char);
        options = options with { Recovery = options.Recovery ?? new(), BuildForest = true };
        return new(grammar, options, DocumentText.Empty.Replace(0, 0, text), new Stretch(length, null), (0, length), cancellation);
    }

    private long PositionOf(long offset, long length)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        ArgumentOutOfRangeException.ThrowIfLessThan(offset, _options.BaseOffset);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(offset, _options.BaseOffset + Length);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(length, _options.BaseOffset + Length - offset);
        return (offset - _options.BaseOffset) * sizeof(char);
    }
}
