namespace Strands;

/// <summary>The first of some lines before an error whose indentation does not fit the blocks that the parse has open there.</summary>
/// <param name="Before">The first token of the line before it.</param>
/// <param name="First">Its own first token.</param>
/// <param name="Block">The innermost block that is open there.</param>
/// <param name="Closes">Whether its first token closes that block.</param>
/// <param name="IsTooDeep">
/// It is indented more than its block's lines, which shows a stray closer or a lost opener. Otherwise it is indented less, which shows a
/// lost closer.
/// </param>
internal sealed record IndentationClue(long Before, long First, OpenBlock? Block, bool Closes, bool IsTooDeep);

/// <summary>
/// Finds where a block has gone wrong, from how its author has indented the text. After a lost closer, each later closer ends the block
/// within its own, and the lines that follow it are indented too little for where the parse has them:
/// <code>
/// function f()
///   if a then
///     b()         fits
/// end             closes the 'if', which is indented more: the clue
/// function g()    is no deeper than 'function f', which is still open
///   c()           fits, but lies in a block that does not
/// </code>
/// So it walks back from the error for as long as lines do not fit, and from a line that does fit to the opener of its block.
/// </summary>
/// <param name="retrace">The parse before the error.</param>
/// <param name="isAtEndOfBlock">
/// The error is at a closer or at the end. Only then is it worth going through a block that is not indented.
/// </param>
internal sealed class IndentationClues(Retrace retrace, bool isAtEndOfBlock)
{
    private const int MaxLines = 2000;
    private const int MaxBlocksOutward = 24;
    private const int MaxClues = 3;

    // The error's own line, and a closer that is in line with some opener by chance, may fit.
    private const int LinesBeforeFirst = 3;

    private readonly SourceText _text = retrace.Text;
    private readonly EarleyGrammar _grammar = retrace.Recognizer.Grammar;
    private readonly Dictionary<long, Line?> _lines = [];

    /// <summary>
    /// Whether an opener has nothing after it on its line but what may be a comment, as a <c>do</c> with no indented block.
    /// </summary>
    public static bool StandsAlone(SourceText text, long opener, long limit)
    {
        long end = text.AfterCharacter(opener);
        while (end < limit && TokenMends.IsWordCharacter(text.CharacterAt(opener)) && TokenMends.IsWordCharacter(text.CharacterAt(end)))
            end = text.AfterCharacter(end);
        long next = text.Blanks(end, limit).End;
        return text.IsLineBreak(next) || (next > end && text.CharacterAt(next) is '-' or '/' or '#' or ';' or '%');
    }

    /// <param name="isTooDeep">As <see cref="IndentationClue.IsTooDeep"/>.</param>
    /// <returns>The first lines that do not fit, since the very first may only go on with a long statement.</returns>
    public List<IndentationClue> Find(bool isTooDeep)
    {
        bool IsOff(Line line) => isTooDeep ? line.IsTooDeep : line.IsTooShallow;
        (List<Line> run, Line? found, int passed) = ([], null, 0);
        Line? line = LineOf(retrace.Error) ?? LineBefore(retrace.Error);
        while (line is not null && _lines.Count < MaxLines)
        {
            Line? outer = line;
            for (int blocks = 0; outer is not null && !IsOff(outer) && !(outer.IsUnindented && isAtEndOfBlock && found is null); blocks++)
                outer = blocks < MaxBlocksOutward && outer.Block is { } block && LineOf(block.Rule.Start) is { } opener
                    && opener.First < outer.First ? opener : null;
            bool mayPass = found is null && ((line.Closes && isAtEndOfBlock) || passed++ < LinesBeforeFirst);
            if (outer is null && !mayPass)
                break;
            if (outer is not null && IsOff(outer))
                run.Add(found = outer = isTooDeep ? outer : FirstOfBlockLike(outer));

            // The mistake may lie within a block that the walk would otherwise leave by its opener.
            bool isOffWithin = outer != line && line.Closes && LineBefore(line.First) is { } last && IsOff(last) && found is null;
            line = LineBefore((isOffWithin ? line : outer ?? line).First);
        }
        return [..
            from first in Enumerable.Reverse(run).Take(isTooDeep ? MaxClues : 1)
            let before = LineBefore(first.First)
            where before is not null
            select new IndentationClue(before.First, first.First, first.Block, first.Closes, isTooDeep)];
    }

    /// <summary>The first line of the same block that is indented too little. Those between may fit by chance.</summary>
    private Line FirstOfBlockLike(Line line)
    {
        if (line.Block is not { Rule.Start: long opener } || StartOf(opener) is not { } start)
            return line;
        int outside = _text.Blanks(start, opener).Columns;
        for ((long first, int indent) = IndentAfter(opener); first < line.First
            && _lines.Count < MaxLines; (first, indent) = IndentAfter(first))
        {
            if (indent <= outside && LineOf(first) is { IsTooShallow: true } earlier && earlier.Block == line.Block)
                return earlier;
        }
        return line;
    }

    private long? StartOf(long position)
    {
        long? start = position < retrace.Floor ? null : _text.LineStart(position, Math.Min(History.MaxLineBytes, position - retrace.Floor));
        retrace.Glance(start ?? (position < retrace.Floor ? position : position - History.MaxLineBytes), position);
        return start;
    }

    private Line? LineBefore(long position)
    {
        for (long? start = StartOf(position); start > retrace.Floor && _lines.Count < MaxLines;)
        {
            if ((start = StartOf(_text.BeforeLineBreak(start.Value))) is { } earlier && LineAt(earlier) is { } line)
                return line;
        }
        return null;
    }

    private Line? LineOf(long position) => StartOf(position) is { } start ? LineAt(start) : null;

    /// <summary>Null for a line that does not begin with a token.</summary>
    private Line? LineAt(long start) => _lines.TryGetValue(start, out Line? known) ? known : _lines[start] = Describe(start);

    private Line? Describe(long start)
    {
        (long first, int indent) = _text.Blanks(start, retrace.Error);
        retrace.Glance(start, _text.LineEnd(first, Math.Min(retrace.Error, first + History.MaxLineBytes)));
        if (first == _text.End || _text.IsLineBreak(first) || !retrace.GoTo(first))
            return null;
        OpenBlock? block = InnermostBlock();
        if (first < retrace.Error && !retrace.TryReadToken())
            return null;
        if (block is not { Rule.Start: long opener })
            return new(first, null, first == retrace.Error) { IsTooDeep = indent > 0 && _grammar.Model.Layout is null };
        bool closes = first == retrace.Error || !(InnermostBlock()?.Rule.Start >= opener);
        if (StartOf(opener) is not { } openerLine)
            return new(first, block, closes);
        int outside = _text.Blanks(openerLine, opener).Columns, inside = IndentAfter(opener).Columns;
        bool isUnindented = inside <= outside && StandsAlone(_text, opener, retrace.Error);
        return new(first, block, closes)
        {
            IsUnindented = isUnindented && indent == outside,
            IsTooShallow = indent < outside || (indent == outside && !closes && !isUnindented && !GoesOnWith(first, indent, opener)),
            IsTooDeep = indent > outside && (closes || indent > inside || GoesOnWith(first, indent, opener)),
        };
    }

    private OpenBlock? InnermostBlock()
    {
        retrace.Recognizer.CloseEdge();
        return _grammar.Endings.InnermostBlock(retrace.Recognizer, _grammar.Delimiters);
    }

    /// <summary>
    /// Whether a line begins another part of its block, as <c>else</c> does: the next line is deeper, and in the same block.
    /// </summary>
    private bool GoesOnWith(long first, int indent, long opener) =>
        IndentAfter(first) is var (next, deeper) && deeper > indent && (!retrace.GoTo(next) || InnermostBlock()?.Rule.Start == opener);

    private (long First, int Columns) IndentAfter(long position)
    {
        (long First, int) next = _text.IndentAfter(position, retrace.Error);
        retrace.Glance(position, next.First);
        return next;
    }

    private sealed record Line(long First, OpenBlock? Block, bool Closes)
    {
        public bool IsTooShallow { get; init; }

        public bool IsTooDeep { get; init; }

        /// <summary>It lies in a block whose lines are not indented, so it says nothing.</summary>
        public bool IsUnindented { get; init; }
    }
}
