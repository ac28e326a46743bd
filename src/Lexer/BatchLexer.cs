using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// The optimistic part of a <see cref="Scanner"/>. It has a <see cref="TokenFinder"/> find tokens some at a time, and then has them parsed:
/// two small loops are quicker than one large one. If the parser refuses a token, it matches that text again from a narrower
/// <see cref="LexerStarts">start</see>. Whatever it cannot settle so ends its run, and is left to the definition.
/// </summary>
internal sealed class BatchLexer(ScanContext scan, Lexing lexing)
{
    /// <summary>
    /// A match can read far past the token that is taken in the end. If it has read this much too far, only the careful matcher is used up
    /// to there, or else each later token in that stretch could read it all again.
    /// </summary>
    public const int MaxWastedBytes = 32;

    private const int FirstBatch = 16;
    private const int MaxBytesAfterError = 1 << 14;

    // A narrower start for good is worth its cost once so many refusals after one token have come close together, in tokens.
    // Asking the parser costs more than a start that the lexer knows by itself.
    private const int RefusalsToNarrow = 8;
    private const int CloseForFollowers = 256;
    private const int CloseForParser = 64;

    // How much may be read in vain: at first, and for each byte that is used.
    private const int FreeWaste = 1024;
    private const int WasteForByte = 4;

    private readonly TokenFinder _finder = new(scan, lexing);
    private readonly LexerStarts _starts = scan.Lexicon.Starts;
    private int _batchSize = FirstBatch;
    private long _bytesToWaste = FreeWaste;
    private long _tokens;
    private int _maxBytes = int.MaxValue;

    // By the column of the token before them: the latest refusal, and how many have come close together.
    private Dictionary<int, (long Tokens, int InRow)>? _refusals;

    /// <summary>It is not to be used before this position.</summary>
    public long CarefulUntil { get; set; }

    public void Reset() => (_batchSize, _bytesToWaste) = (FirstBatch, FreeWaste);

    /// <summary>
    /// For after an error: it looks only a little way ahead from now on. Otherwise each opening that is never closed would have it read all
    /// the rest again, which the careful matcher remembers not to do.
    /// </summary>
    public void ExpectDamage() => _maxBytes = MaxBytesAfterError;

    /// <inheritdoc cref="TokenFinder.LongestAt"/>
    public Lexeme LongestAt(long position) => _finder.LongestAt(position);

    /// <summary>Reads tokens within one block while that is easy, and gives how far the last attempt looked.</summary>
    public long Run(long stopAt, bool isFinal) =>
        scan.Text.Codec is { HasAsciiUnits: true, UnitBytes: 2 } ? Run<char>(stopAt, isFinal) : Run<byte>(stopAt, isFinal);

    private long Run<TUnit>(long stopAt, bool isFinal)
        where TUnit : unmanaged
    {
        long origin = scan.Position, zero = origin & -StackReader.ZeroStep;
        int size = Unsafe.SizeOf<TUnit>();
        ReadOnlySpan<byte> bytes = scan.Text.SpanAt(origin);
        bytes = bytes[..(int)Math.Clamp(scan.Text.End - origin - (isFinal ? 0 : lexing.BytesAhead), 0, Math.Min(bytes.Length, _maxBytes))];
        ReadOnlySpan<TUnit> units = MemoryMarshal.Cast<byte, TUnit>(bytes);
        int stop = (int)Math.Min(units.Length, ((stopAt - origin - 1) / size) + 1);
        _finder.Begin(origin, endsInput: isFinal && origin + bytes.Length == scan.Text.End, _starts.First);

        // While a refused token is being matched again: whether the parser's state has been tried.
        bool? hasAskedParser = null;
        int reach = 0;
        ref TokenCursor at = ref _finder.At;
        while (at.Index < stop)
        {
            if (at.Start == LexerStarts.AskParser)
                at.Start = StartOfParser(at.LastColumn);
            (int from, int lastColumn) = (at.Index, at.LastColumn);
            FindStop halt = _finder.Find(units, stop, _batchSize);
            ReadOnlySpan<TreeRow> batch = _finder.Batch;
            int read = scan.Recognizer.ReadMany(batch, zero), found = at.Index;
            (int Column, int End) lesser = (TokenColumns.None, -1);
            while (read < batch.Length && TryReadLesserTier(units, batch[read], zero, ref lesser.Column))
                read = (lesser.End = read + 1) + scan.Recognizer.ReadMany(batch[lesser.End..], zero);
            if (read > 0)
            {
                if (hasAskedParser is not null)
                    Learn(lastColumn);
                _tokens += read;
                (hasAskedParser, reach) = (null, 0);
                scan.ForgetSkipped();
            }
            if (read < batch.Length)
                _finder.GoBackTo<TUnit>(read);
            at.LastColumn = read == lesser.End ? lesser.Column : at.LastColumn;
            _bytesToWaste += WasteForByte * (at.Index - from);
            if (read == batch.Length && halt != FindStop.Unsure)
            {
                _batchSize = Math.Min(TokenFinder.MaxBatch, 2 * _batchSize);
                if (halt == FindStop.Careful)
                    break;
                continue;
            }
            _bytesToWaste -= Math.Max(found, _finder.Reach) - at.Index;
            reach = Math.Max(reach, read < batch.Length ? (int)(zero + batch[read].End - origin) / size : _finder.Reach);
            _batchSize = _bytesToWaste < 0 ? 1 : Math.Max(1, read / 2);
            TreeRow? refused = read < batch.Length ? batch[read] : null;
            if (!TryNarrow(refused, zero, ref hasAskedParser))
                break;
        }
        (scan.State, scan.IsPaused) = (at.State, at.IsPaused);
        scan.Position = origin + ((long)at.Index * size);
        return origin + ((long)Math.Max(reach, _finder.Reach) * size);
    }

    /// <summary>
    /// Offers the text of a refused token as each of its lesser tiers, as a keyword that is a name here. The rest of the batch still holds,
    /// if nothing in it depended on which token this was.
    /// </summary>
    private bool TryReadLesserTier<TUnit>(ReadOnlySpan<TUnit> units, TreeRow refused, long zero, ref int readAs)
        where TUnit : unmanaged
    {
        Lexicon lexicon = scan.Lexicon;
        if (lexicon.IgnoresParser || scan.Hooks is not null || refused.Start == refused.End
            || _starts.After[refused.Column] != LexerStarts.AllTokens
            || _finder.LexemeOver(units, refused) is not { Tiers.Length: > 1, IsBreak: false } lexeme
            || lexicon.ColumnOf(lexeme, isTouching: false) != refused.Column
            || lexicon.ColumnOf(lexeme, isTouching: true) != refused.Column)
        {
            return false;
        }
        foreach (TokenId[] tier in lexeme.Tiers.AsSpan(1))
        {
            int column = lexicon.ClassOf(tier, isTouching: false).Column;
            if (column == TokenColumns.None || column != lexicon.ClassOf(tier, isTouching: true).Column
                || lexicon.BracketOf(tier) != lexeme.Bracket)
                break;
            if (scan.Recognizer.ReadMany([TreeRow.Token(column, refused.Start, refused.End)], zero) == 0)
                continue;
            readAs = column;
            return true;
        }
        return false;
    }

    /// <summary>While the stack looks ahead, it has no one state.</summary>
    private int StartOfParser(int lastColumn) => scan.Recognizer.Foresee() is { } possible ? _starts.Of(possible)
        : lastColumn == TokenColumns.None ? LexerStarts.AllTokens
        : _starts.Following(lastColumn);

    /// <summary>Finds another start for text whose match was refused, or was not sure.</summary>
    private bool TryNarrow(TreeRow? refused, long zero, ref bool? hasAskedParser)
    {
        ref TokenCursor at = ref _finder.At;
        if (scan.Lexicon.IgnoresParser || !scan.Recognizer.Tuning.NarrowsLexer || at.State.Indentation != LexerState.InLine
            || refused is { } empty && empty.Start == empty.End)
        {
            return false;
        }
        int start = at.Start == LexerStarts.AskParser ? LexerStarts.AllTokens : at.Start, narrower = start;
        if (hasAskedParser != true)
            narrower = StartOfParser(at.LastColumn);
        if ((narrower == start || narrower == LexerStarts.AllTokens) && refused is { } token && _bytesToWaste >= -FreeWaste)
            narrower = _starts.Without(start, token.Column);
        if (refused is { } costly)
            scan.Recognizer.Costs?.NoteRefusedMatch(
                scan.Recognizer.Grammar.Columns[costly.Column].Tokens[0], costly.End - costly.Start, zero + costly.Start);
        hasAskedParser = true;
        at.Start = narrower;
        return narrower != start;
    }

    /// <summary>For when a narrower start has given the right token.</summary>
    private void Learn(int lastColumn)
    {
        ref (long Tokens, int InRow) seen = ref CollectionsMarshal.GetValueRefOrAddDefault(_refusals ??= [], lastColumn, out _);
        bool isNarrow = lastColumn != TokenColumns.None && _starts.After[lastColumn] != LexerStarts.AllTokens;
        seen = (_tokens, _tokens - seen.Tokens < (isNarrow ? CloseForParser : CloseForFollowers) ? seen.InRow + 1 : seen.InRow / 2);
        if (seen.InRow < RefusalsToNarrow && _bytesToWaste >= -FreeWaste && lastColumn != TokenColumns.None)
            return;
        _starts.Narrow(lastColumn);
        (seen.InRow, _bytesToWaste) = (0, Math.Max(_bytesToWaste, 0));
    }
}
