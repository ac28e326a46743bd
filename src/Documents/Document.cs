namespace Strands;

/// <summary>
/// A text that stays parsed while it is edited. It is immutable: an edit gives a new document, which shares most of this one, and whose
/// tree and errors are those of a fresh parse that recovers. Offsets count chars. Any number of threads may use it.
/// </summary>
public sealed class Document
{
    // After so many parses of one edit, it keeps none of the repairs that follow the edit.
    private const int MaxAttempts = 2;

    // Nodes are made for this much text at a time, to list its tokens.
    private const int CharsOfTokens = 2048;

    private readonly StrandGrammar _grammar;
    private readonly ParseOptions _options;
    private readonly DocumentText _text;
    private readonly Stretch _stretches = null!;
    private readonly (long Start, long End) _edited;
    private readonly ParseResult _result = null!;
    private readonly Repair[] _repairs = [];

    private Document(
        StrandGrammar grammar,
        ParseOptions options,
        DocumentText text,
        Stretch stretches,
        (long, long) edited,
        Func<long, KeptRepairs> keptFrom,
        CancellationToken cancellation)
    {
        (_grammar, _options, _text, _edited) = (grammar, options, text, edited);
        long? surprise = 0;
        for (int attempt = 0; surprise is { } position; attempt++)
        {
            KeptRepairs kept = keptFrom(attempt < MaxAttempts ? position : long.MaxValue / 2);
            using var parse = new DocumentParse(grammar, text, stretches, kept, options, cancellation);
            (Budget budget, Repairs repairs) = (parse.Session.Budget, parse.Session.Repairs!);
            (_result, _stretches, _repairs) = (parse.Finish(edited), parse.Stretches, [.. repairs.Made.From(0)]);
            if (_result.HasForest)
                Forest.IsOfDocument = true;
            Errors = _result.HasForest ? new DocumentErrors(_repairs, Forest.Text!) : _result.Errors;
            if ((surprise = kept.FirstSurprise(_repairs)) is null && _repairs.Length > repairs.Options.MaxErrors)
                throw repairs.TooMany(Errors[repairs.Options.MaxErrors]);
            budget.ForgetCancellation();
        }
    }

    /// <summary>The number of its chars.</summary>
    public long Length => _text.Length;

    /// <summary>Its errors, in order, each with the repair that was assumed.</summary>
    public IReadOnlyList<Diagnostic> Errors { get; } = [];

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
        long to = from + ((long)text.Length * sizeof(char));
        KeptRepairs KeptFrom(long position) => _options.Scanning.AllowsBlind
            ? new(_repairs, new(from, Math.Max(position, to)), growth, stop => ParseUntil(stop, cancellationToken))
            : new([]);
        return new Document(_grammar, _options, edited, stretches, (firstStart, end + growth), KeptFrom, cancellationToken);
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

    /// <summary>The line and the column of an offset. A column counts code points.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The offset is not within the text, or at its end.</exception>
    public SourceLocation LocationOf(long offset) => Forest.Text!.Locate(PositionOf(offset, 0));

    /// <summary>The offset of a line and a column. A column past the end of its line gives that end.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The text has no such line, or the column is not positive.</exception>
    public long OffsetOf(long line, long column)
    {
        SourceText text = Forest.Text!;
        ArgumentOutOfRangeException.ThrowIfLessThan(line, _options.BaseLine);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(line, text.Locate(text.End).Line);
        ArgumentOutOfRangeException.ThrowIfNegativeOrZero(column);
        long low = 0;
        for (long high = Length; low < high;)
        {
            long middle = (low + high) / 2;
            (low, high) = text.Locate(middle * sizeof(char)).Line < line ? (middle + 1, high) : (low, middle);
        }

        // The LF of a CRLF counts as the first of the next line.
        long position = low * sizeof(char);
        position += position > 0 && text.CharacterAt(position - sizeof(char)) == '\r' && text.CharacterAt(position) == '\n'
            ? sizeof(char)
            : 0;
        for (long at = text.Locate(position).Column; at < column && position < text.End && !text.IsLineBreak(position); at++)
            position = text.AfterCharacter(position);
        return text.OffsetOf(position);
    }

    /// <summary>The tokens, comments and errors that have text within a range, in order. It does not need <see cref="Tree"/>.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The range is not within the text.</exception>
    public IReadOnlyList<DocumentToken> TokensIn(long start, long length, CancellationToken cancellationToken = default)
    {
        long from = PositionOf(start, length), to = from + (length * sizeof(char));
        using DocumentParse parse = ParseUntil(_stretches.LeafAt(from).Start, cancellationToken);
        SkippedMatch[] skipped = [.. parse.SkippedUntil(to).Where(match => match.Span.End > from).Distinct()];
        IEnumerable<DocumentToken> comments = skipped.Where(match => !match.IsBlank).Select(match => match.ToComment(_grammar));
        return length == 0 ? [] : [.. comments.Concat(LeavesIn(start, start + length, skipped)).OrderBy(token => token.Start)];
    }

    /// <summary>What may be typed at an offset, and in which rules. Errors before it count as repaired.</summary>
    /// <exception cref="ArgumentOutOfRangeException">The offset is not within the text, or at its end.</exception>
    public Continuation ContinuationAt(long offset, CancellationToken cancellationToken = default)
    {
        long position = PositionOf(offset, 0);
        DocumentNode? last = position > 0 && NodeAt(offset - 1) is { IsToken: true } token ? token : null;
        long start = last is null || _grammar.Model.Dialect.IsScannerless ? position : PositionOf(last.Start, 0);
        using DocumentParse parse = ParseUntil(last is null ? _stretches.LeafAt(position - 1).Start : start, cancellationToken);
        if (parse.SkippedUntil(start).ToArray() is [.., SkippedMatch match] && match.Holds(position, _grammar.Model))
            return Continuation.InComment(parse.Session, position);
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
        return new(grammar, options, DocumentText.Empty.Replace(0, 0, text), new Stretch(length, null), (0, length), static _ =>
            new([]), cancellation);
    }

    /// <summary>Looks up one token after each stretch of skipped text, and takes all those of a small node around it.</summary>
    private IEnumerable<DocumentToken> LeavesIn(long offset, long end, SkippedMatch[] skipped)
    {
        SourceText text = Forest.Text!;
        for (int next = 0; offset < end;)
        {
            for (; next < skipped.Length && text.OffsetOf(skipped[next].Span.Start) <= offset; next++)
            {
                // A line break that was skipped within brackets is a token after all, if a repair has closed those.
                if (_grammar.Model.Layout is null || !text.IsLineBreak(skipped[next].Span.Start))
                    offset = Math.Max(offset, text.OffsetOf(skipped[next].Span.End));
            }
            long first = offset++;
            if (first >= end || NodeAt(first) is not { IsToken: true } node)
                continue;
            while (node.Parent is { } parent && parent.End - parent.Start <= CharsOfTokens)
                node = parent;
            foreach (Node leaf in node.ToNode().DescendantsAndSelf())
            {
                if (leaf.IsToken && leaf.End > Math.Max(first, leaf.Start) && leaf.Start < end)
                    yield return new(leaf.Kind, leaf.Start, leaf.End, isComment: false);
            }
            offset = node.End;
        }
    }

    /// <summary>Parses the tokens that begin before a position, with the repairs that it has.</summary>
    private DocumentParse ParseUntil(long position, CancellationToken cancellation)
    {
        var parse = new DocumentParse(_grammar, _text, _stretches, new KeptRepairs(_repairs), _options, cancellation);
        try
        {
            parse.Run(position, _edited);
            return parse;
        }
        catch
        {
            parse.Dispose();
            throw;
        }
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
