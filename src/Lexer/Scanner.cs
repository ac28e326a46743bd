using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Strands;

/// <summary>
/// Cuts text into tokens for a recognizer. It is optimistic: it offers the longest match of any token, which nearly always is right.
/// Where it is not, or a block of text ends within a token, the <see cref="CarefulMatcher"/> decides.
/// </summary>
internal class Scanner(Recognizer recognizer, Lexicon lexicon, SourceText text)
{
    /// <summary>Tokens are found some at a time, and then parsed: two small loops are quicker than one large one.</summary>
    protected const int MaxBatch = 128;

    /// <summary>The rows of leaves count from a multiple of this, which leaves them room for any block.</summary>
    protected const long ZeroStep = 1 << 30;

    // The longest match of any token can read far past the token that is taken in the end. If it has read this much too far,
    // only the careful matcher is used up to there, or else each later token in that stretch could read it all again.
    private const int MaxWastedBytes = 32;

    private const int FirstBatch = 4;

    private CarefulMatcher? _careful;
    private DfaRunner? _runner;

    // The tokens after a refused one were found in vain. So batches grow only while less has been wasted than was used.
    private long _bytesToWaste;
    private long _carefulUntil;

    /// <summary>The start of the next token or skipped text.</summary>
    public long Position { get; protected set; }

    /// <summary>How far it has looked since it was last moved, at least wherever it stopped or hesitated.</summary>
    public long Reach { get; private set; }

    public CarefulMatcher Careful => _careful ??= new(recognizer.Grammar.Model, lexicon, text, recognizer.Budget);

    /// <summary>What the next token can be.</summary>
    public virtual Expectation Expected => recognizer.Expect();

    /// <summary>The mode of the lexer at <see cref="Position"/>.</summary>
    public virtual int Mode => 0;

    /// <summary>After <see cref="ScanStatus.Rejected"/>, the cause if that is not the text at <see cref="Position"/> itself.</summary>
    public string? Refusal { get; protected set; }

    protected Recognizer Recognizer => recognizer;

    protected Lexicon Lexicon => lexicon;

    protected SourceText Text => text;

    protected int BatchSize { get; private set; } = FirstBatch;

    protected uint AsciiLimit => text.Codec.HasAsciiUnits ? 128u : 0u;

    /// <summary>Whether it is between tokens, with nothing to do there but to match.</summary>
    protected virtual bool CanBeOptimistic => _careful?.IsMatching != true;

    /// <summary>The tokens to match. To ask the parser is dear, so a lexer that ignores it does not.</summary>
    protected Expectation Wanted => lexicon.IgnoresParser ? lexicon.Anything : Expected;

    protected DfaRunner Runner => _runner ??= new(lexicon.Dfa, text, recognizer.Budget);

    public static Scanner For(Recognizer recognizer, Lexicon lexicon, SourceText text, ScanOptions options) =>
        lexicon.HasState || options != default
            ? new StatefulScanner(recognizer, lexicon, text, options)
            : new Scanner(recognizer, lexicon, text);

    public virtual void MoveTo(long position)
    {
        Position = Reach = position;
        _carefulUntil = 0;
        _careful?.Abandon();
    }

    /// <summary>Moves on after an error.</summary>
    public void Resume(long position)
    {
        MoveTo(position);
        Refusal = null;
        BatchSize = FirstBatch;
        _bytesToWaste = 0;
        _careful?.ForgetCutOff();
    }

    /// <param name="stopAt">No token is begun from here on.</param>
    /// <param name="isFinal">The text is all there.</param>
    public ScanStatus Run(long stopAt, bool isFinal)
    {
        while (Position < stopAt)
        {
            if (Position >= text.End)
                return ScanStatus.Starved;
            long reach = 0;
            if (Position >= _carefulUntil && CanBeOptimistic)
            {
                reach = RunOptimistically(stopAt, text.Codec is { HasAsciiUnits: true, UnitBytes: 2 });
                if (Position >= stopAt || Position >= text.End)
                    continue;
            }
            ScanStatus status = ReadCarefully(isFinal);
            Reach = Math.Max(Reach, Math.Max(reach, Careful.Reach));
            if (status != ScanStatus.Arrived)
                return status;
            if (Reach - Position > MaxWastedBytes)
                _carefulUntil = Math.Max(_carefulUntil, Reach);
        }
        return ScanStatus.Arrived;
    }

    /// <summary>For when all the text has been read: gives the parser whatever the end makes, and says whether it can end there.</summary>
    public virtual bool Finish() => recognizer.Expect().CanEnd;

    /// <summary>Whether what the next token is depends on what the parser can use, because its text has several tiers.</summary>
    public bool IsAtContestedToken() =>
        !lexicon.IgnoresParser && lexicon.LexemeOf(Runner.Longest(Position, out _, out _, out _)).Tiers.Length > 1;

    /// <summary>
    /// Decides a token that waits for more text, if it matches all the way to the end. Any other case is left to the full parse.
    /// </summary>
    public virtual void ReadLastToken()
    {
        if (_careful is { IsMatching: true } && _careful.Reach == text.End && _careful.TryChoose(out TokenMatch match)
            && match.End == text.End)
            ReadCarefully(isFinal: true);
    }

    protected virtual long RunOptimistically(long stopAt, bool readsChars) =>
        readsChars ? RunOptimistically<char>(stopAt) : RunOptimistically<byte>(stopAt);

    protected virtual ScanStatus ReadCarefully(bool isFinal)
    {
        recognizer.Budget.Check();
        if (!Careful.IsMatching)
            Careful.Begin(Position, Wanted);
        if (Careful.Continue(isFinal) is var status and not ScanStatus.Arrived)
            return status;
        if (!Careful.TryChoose(out TokenMatch match))
            return ScanStatus.Rejected;
        int length = LengthTo(match.End);
        if (match.Tier is not null
            && !recognizer.Read(recognizer.Grammar.ClassOf(Careful.Usable), Position, match.End, Cause.OfToken(length)))
            return ScanStatus.Rejected;
        Position = match.End;
        return ScanStatus.Arrived;
    }

    /// <summary>The length of a token from here.</summary>
    protected int LengthTo(long end) => end - Position < int.MaxValue
        ? (int)(end - Position)
        : throw new LimitException(
            LimitKind.Memory, int.MaxValue, $"{text.Locate(Position)}: a token is longer than 2 GB, which is a fixed limit.");

    /// <summary>Sets the size of the next batch, by how many of this one's tokens and units were read.</summary>
    protected void NoteBatch(int read, int count, int usedUnits, int wastedUnits)
    {
        _bytesToWaste += usedUnits - wastedUnits;
        BatchSize = _bytesToWaste < 0 ? 1 : read < count ? Math.Max(1, read / 2) : Math.Min(MaxBatch, 2 * BatchSize);
    }

    /// <summary>
    /// The longest match of any token at an index of the units from <see cref="Position"/>, where the <see cref="Matcher"/> has stopped at
    /// <paramref name="end"/> without one. Gives null, and how far it has looked, if only the careful matcher can say.
    /// </summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    protected Lexeme? MatchSlowly(int index, int units, int size, ref int end)
    {
        if (end == units)
            return null;
        AcceptSet matches = Runner.Longest(Position + ((long)index * size), out long matchEnd, out long reach, out bool isSure);
        bool isEasy = isSure && matches != AcceptSet.Empty && reach - matchEnd <= MaxWastedBytes && (matchEnd - Position) / size <= units;
        if (!isEasy && reach - matchEnd > MaxWastedBytes)
            _carefulUntil = reach;
        end = (int)Math.Min(units, ((isEasy ? matchEnd : reach) - Position) / size);
        return isEasy ? lexicon.LexemeOf(matches) : null;
    }

    /// <summary>Reads tokens within one block while that is easy, and gives how far the last attempt looked.</summary>
    private long RunOptimistically<TUnit>(long stopAt)
        where TUnit : unmanaged
    {
        long origin = Position;
        long zero = origin & -ZeroStep;
        uint bias = (uint)(origin - zero);
        int size = Unsafe.SizeOf<TUnit>();
        ReadOnlySpan<TUnit> units = MemoryMarshal.Cast<byte, TUnit>(text.SpanAt(origin));
        int stop = (int)Math.Min(units.Length, ((stopAt - origin - 1) / size) + 1);
        Span<TreeRow> batch = stackalloc TreeRow[MaxBatch];

        int index = 0, end = 0;
        while (index < stop)
        {
            (int count, int next) = FindTokens(units, index, stop, bias, batch[..BatchSize]);
            bool isFull = count == BatchSize;
            int read = recognizer.ReadMany(batch[..count], zero);

            // A lesser token has the same text, so the rest of the batch still holds.
            while (read < count && TryReadAt(units, (int)((batch[read].Start - bias) / size), firstTier: 1, out end))
                read += 1 + recognizer.ReadMany(batch[(read + 1)..count], zero);
            int readUntil = read < count ? (int)((batch[read].Start - bias) / size) : next;
            NoteBatch(read, count, readUntil - index, next - readUntil);
            index = readUntil;
            if (read < count)
                break;
            end = index;
            if (!isFull && index < stop)
            {
                if (!TryReadAt(units, index, firstTier: 0, out end))
                    break;
                index = end;
            }
        }
        recognizer.LeaveStack();
        Position = origin + ((long)index * size);
        return origin + ((long)end * size);
    }

    /// <summary>Fills a batch with leaves, passing skipped text. Gives their number, and the index at which it stopped.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int Count, int Next) FindTokens<TUnit>(ReadOnlySpan<TUnit> units, int index, int stop, uint bias, Span<TreeRow> batch)
        where TUnit : unmanaged
    {
        TextCodec codec = text.Codec;
        uint asciiLimit = AsciiLimit;
        Matcher matcher = lexicon.Dfa.Matcher;
        int startRow = matcher.StartRow(0);
        ref QuickLeaf leaves = ref MemoryMarshal.GetArrayDataReference(matcher.Leaves);
        uint size = (uint)Unsafe.SizeOf<TUnit>();
        int count = 0;
        while (index < stop && count < batch.Length)
        {
            int end = matcher.Match(units, index, startRow, codec, asciiLimit, out int acceptSet);
            QuickLeaf leaf = QuickLeaf.Read(ref Unsafe.Add(ref leaves, (uint)acceptSet));
            if (!leaf.IsEasy)
            {
                _bytesToWaste -= end - index;
                break;
            }

            // Skipped text is written too, and then overwritten: that is cheaper than a branch that cannot be predicted.
            batch[count] = TreeRow.Leaf(leaf.Kind, bias + ((uint)index * size), bias + ((uint)end * size), leaf.Column);
            count += leaf.Leaves;
            index = end;
        }
        return (count, index);
    }

    /// <summary>Offers the longest match at an index as each of its tiers of tokens from one on, and last as skipped text.</summary>
    private bool TryReadAt<TUnit>(ReadOnlySpan<TUnit> units, int index, int firstTier, out int end)
        where TUnit : unmanaged
    {
        Matcher matcher = lexicon.Dfa.Matcher;
        end = matcher.Match(units, index, matcher.StartRow(0), text.Codec, AsciiLimit, out int acceptSet);
        Lexeme? lexeme = acceptSet == 0
            ? MatchSlowly(index, units.Length, Unsafe.SizeOf<TUnit>(), ref end)
            : lexicon.LexemeOf(matcher.AcceptSets[acceptSet]);
        if (lexeme is null)
            return false;
        TokenLeaf? leaf = lexicon.LeafOf(lexeme);
        if (acceptSet != 0)
            QuickLeaf.Write(ref matcher.Leaves[acceptSet], leaf);
        long zero = Position & -ZeroStep;
        long start = Position + ((long)index * Unsafe.SizeOf<TUnit>());
        int length = (end - index) * Unsafe.SizeOf<TUnit>();
        for (int tier = 0; tier < lexeme.Tiers.Length; tier++, leaf = leaf!.Lesser)
        {
            if (tier < firstTier)
                continue;
            if (leaf!.Use == TokenUse.Alone)
                recognizer.LeaveStack();
            var row = TreeRow.Leaf(leaf.Kind, (uint)(start - zero), (uint)(start + length - zero), leaf.Column);
            bool isRead = leaf.Use == TokenUse.Alone
                ? recognizer.Read(recognizer.Grammar.ClassOf(lexeme.Tiers[tier]), start, start + length, Cause.OfToken(length))
                : recognizer.ReadMany([row], zero) == 1;
            if (isRead)
                return true;
        }
        return lexeme.IsSkipped && recognizer.MayGoOn?.Invoke() != false;
    }
}
