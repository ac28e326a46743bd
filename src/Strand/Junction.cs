namespace Strands;

/// <summary>
/// The place where a strand meets what follows it, before the context further left is known. It takes up the strand's last piece
/// in a recognizer of its own, and lexes on across the seam. All positions are those of the left strand.
/// </summary>
internal sealed class Junction : IDisposable
{
    private readonly StrandBody _left;
    private readonly Rope<Piece>? _last;
    private readonly PieceParse _parse;
    private readonly Winder _winder;
    private readonly ScanOptions _scanning;
    private SourceText? _text;
    private Scanner? _scanner;
    private LexerSnapshot? _entry;
    private long _start;

    public Junction(StrandBody left, Budget budget, ParseOptions options)
    {
        _left = left;
        _scanning = options.Scanning;
        _last = left.Pieces.LastOrDefault();
        _parse = new PieceParse(left.Grammar, budget, options.StrandTuning, length: int.MaxValue);
        _winder = new Winder(_parse.Recognizer);
    }

    /// <summary>Where the lexer stands.</summary>
    public long Position { get; private set; }

    /// <summary>Whether the recognizer has the true context, from the start of the input.</summary>
    private bool IsAnchored => _last is null ? _left.IsFirst : _last.Leaf!.Seeds.IsInitial;

    /// <summary>Winds two strands: the pieces that meet become one where they can, and otherwise stay side by side.</summary>
    public static StrandBody Wind(StrandBody left, StrandBody right, Budget budget, ParseOptions options)
    {
        StrandBody joined = left.Beside(right);
        Rope<Piece>[] rightPieces = Array.ConvertAll(right.Pieces, piece => piece.Shifted(left.Length));
        if (rightPieces.Length > 0 && options.Scanning.AllowsBlind)
        {
            using var junction = new Junction(left, budget, options);
            if (junction.TryWind(rightPieces[0].Leaf!, rightPieces[0].Offset, right.Head) is { } wound)
            {
                StrandWork work = new(junction._parse.Work, 1, junction._winder.StraddlingNodes, wound.Nodes.Bytes);
                Rope<Piece>[] pieces = [.. left.Pieces.SkipLast(1), Rope<Piece>.Of(wound), .. rightPieces[1..]];
                return (joined with { Work = joined.Work + work }).WithPieces(pieces);
            }
        }
        return joined.WithPieces([.. left.Pieces, .. rightPieces]);
    }

    /// <summary>If the left strand's context is known, lexes into the next chunk and gives the suffix grammar for that place.</summary>
    public (SuffixGrammar Seeds, TextCodec? Codec, LexerSnapshot? State)? TryEnter(TextBlock next)
    {
        bool isThere = IsAnchored && TryTakeUp(next) && TryLex(_left.Length);
        while (isThere && _scanner is { CanBeginPiece: false })
            isThere = TryLex(Position + 1);
        return isThere ? (SuffixGrammar.After(_parse.Recognizer), _text?.Codec, _scanner?.Save()) : null;
    }

    public void Dispose() => _parse.Dispose();

    private Piece? TryWind(Piece right, long offset, TextBlock rightHead)
    {
        // A restricted suffix grammar can be checked only against a true context.
        bool meet = right.IsSmall(_left.Grammar) && (right.Seeds.IsWhole || IsAnchored)
            && TryTakeUp(rightHead) && _text?.Codec == right.Codec
            && TryLex(right.Start + offset) && Position == right.Start + offset;
        Action? pass = meet && _scanner is not null ? PieceLexing.TryPass(right, _scanner) : null;
        if (!meet || (_scanner is not null && pass is null) || !_winder.TryWind(right, offset))
            return null;
        pass?.Invoke();
        return _parse.Cut(right.Codec, _start, right.End + offset, LexingUpTo(right, offset), (_last?.Leaf!.Tokens ?? 0) + right.Tokens);
    }

    private PieceLexing? LexingUpTo(Piece right, long offset)
    {
        if (_scanner is not { HasState: true } scanner)
            return null;
        Rope<SkippedText[]>? trivia = scanner.TakeTrivia() is not { } seam ? null : Rope<SkippedText[]>.Join(
            _last?.Leaf!.Lexing!.Trivia!.Shifted(_last.Offset) ?? Rope<SkippedText[]>.Join(),
            Rope<SkippedText[]>.Of(seam),
            right.Lexing!.Trivia!.Shifted(offset));
        return new PieceLexing(_scanning, _entry!, scanner.Save()!, trivia);
    }

    private bool TryTakeUp(TextBlock next)
    {
        long tailStart = _left.Length - _left.Tail.Length;
        TextCodec? codec = _last?.Leaf!.Codec;
        if (_last is { Leaf: { } piece })
        {
            _start = piece.Start + _last.Offset;
            Position = piece.End + _last.Offset;
            _parse.Start(piece.Seeds, _start);
            if (!piece.IsSmall(_left.Grammar) || !_winder.TryWind(piece, _last.Offset))
                return false;
        }
        else if (!_left.IsFirst || (_left.Form == InputForm.Tokens && _left.Length > 0))
        {
            return false;
        }
        else if (_left.Form != InputForm.Tokens)
        {
            int markLength = 0;
            codec = _left.Form == InputForm.Chars
                ? TextCodec.Chars
                : _left.Grammar.DetectCodec(_left.Head.Span, false, _left.Codec, out markLength);
            _start = Position = markLength;
            if (codec is null)
                return false;
        }

        return codec is null || (Position >= tailStart && TryStartScanner(codec, tailStart, next));
    }

    private bool TryStartScanner(TextCodec codec, long tailStart, TextBlock next)
    {
        _text = new SourceText(codec, start: tailStart) { IsFragment = _last is not null };
        _text.FirstCharacter = _last is null ? _start : tailStart;
        _text.Append(_left.Tail);
        _text.Append(next);
        _scanner = new Scanner(_parse.Recognizer, _left.Grammar.Lexicon, _text, _scanning);
        _scanner.MoveTo(Position);
        PieceLexing? lexing = _last?.Leaf!.Lexing;
        if (!_scanner.HasState)
            return lexing is null;
        _entry = lexing?.Entry ?? _scanner.Save();
        _scanner.Restore(lexing?.Exit);
        return _last is null || lexing?.Options == _scanning;
    }

    private bool TryLex(long stopAt)
    {
        if (_scanner is null)
            return Position == stopAt;
        ScanStatus status = _scanner.Run(stopAt, isFinal: false);
        Position = _scanner.Position;
        return status == ScanStatus.Arrived;
    }
}
