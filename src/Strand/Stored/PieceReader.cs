using static Strands.StoredFormat;

namespace Strands;

/// <summary>
/// Reads what <see cref="PieceWriter"/> wrote. The engine trusts a piece, so all that it relies on is checked here: every link is a step
/// of a rule over the right symbol, to earlier nodes; spans nest, and lie between characters; rows make trees. A forged piece that passes
/// can give a wrong tree, as forged text can, but nothing worse.
/// </summary>
internal sealed class PieceReader(StoredReader reader, StrandGrammar grammar, ParseOptions options)
{
    private readonly RuleTables _tables = grammar.Tables;
    private readonly Bocage _nodes = new(reader.Budget.ForkHolding()) { HasStoredRows = true };
    private readonly List<Station> _stations = [];
    private readonly List<SpineEvent> _events = [];
    private readonly List<InteriorItem> _items = [];

    // For each node that is not of the spine, its identity; none for subtrees.
    private readonly List<DottedId> _identities = [];

    // Null for a piece of which only the edges are read.
    private CharacterStarts? _starts;
    private long _start;
    private long _end;

    /// <summary>Reads what <see cref="PieceWriter.WriteEdges"/> wrote, of a chunk of some length.</summary>
    public Piece ReadEdges(long length) => Read(length, null, InputForm.Bytes);

    public Piece Read(TextBlock text, InputForm form) => Read(text.Length, text, form);

    private Piece Read(long length, TextBlock? text, InputForm form)
    {
        TextCodec? codec = StoredEngine.CodecOf(reader.Number(), options.Codec);
        Require(codec is not null && (codec == TextCodec.Chars) == (form == InputForm.Chars));
        _start = reader.Number(0, length);
        _end = reader.Number(_start, length);
        long tokens = reader.Number(1, 1L << 40);
        _starts = text is { } block ? new CharacterStarts(block, codec!, (int)_start, (int)_end, reader.Budget) : null;
        SuffixGrammar seeds = ReadSeeds();
        PieceLexing? lexing = grammar.Lexicon.HasState || options.Scanning != default ? ReadLexing() : null;
        if (_starts is not null)
            ReadNodes(_starts);
        reader.List<int>(_ => ReadStation());
        Require(_stations is [_, .., { SetStart: Station.NoSet }]);
        _nodes.Trim();
        reader.Budget.Charge(_nodes.Bytes);
        return new Piece
        {
            Nodes = _nodes,
            Seeds = seeds,
            Codec = codec,
            Lexing = lexing,
            Start = _start,
            End = _end,
            Tokens = tokens,
            Stations = [.. _stations],
            Events = [.. _events],
            Items = [.. _items],
        };
    }

    private SuffixGrammar ReadSeeds()
    {
        bool isWhole = reader.Flag();
        List<Nucleotide> subset = reader.List<Nucleotide>(_ => new(new DottedId(reader.Index(_tables.Dotted.Length)), reader.Flag()));
        Require(subset.TrueForAll(each => !_tables.Dotted[each.Dotted].IsComplete));
        return isWhole ? grammar.Whole : grammar.Initial.Subset!.SetEquals(subset) ? grammar.Initial : SuffixGrammar.Of(_tables, subset);
    }

    private PieceLexing ReadLexing()
    {
        (LexerSnapshot entry, LexerSnapshot exit) = (reader.ReadLexerState(grammar.Model), reader.ReadLexerState(grammar.Model));
        SkippedText[] trivia = reader.ReadTrivia(grammar.Model, _start, _end);
        Require(Array.TrueForAll(trivia, text => IsPlace(text.Start) && IsPlace(text.End)));
        return new PieceLexing(options.Scanning, entry, exit, options.Scanning.KeepsTrivia ? Rope<SkippedText[]>.Of(trivia) : null);
    }

    private void ReadNodes(CharacterStarts starts)
    {
        var rows = new StoredRows(_nodes.Subtrees, _tables.Vocabulary, starts);
        rows.Read(reader);
        reader.List<int>(_ =>
        {
            long start = ReadPlace(_start), end = ReadPlace(start);
            if ((int)reader.Number(-1, int.MaxValue) is >= 0 and int count)
            {
                int first = reader.Index(int.MaxValue);
                if (count == 0)
                    Require(start == end && first <= _nodes.Subtrees.Count);
                else
                    rows.Claim(first, count, _nodes.Subtrees.Count, start, end);
                _identities.Add(DottedId.None);
                return _nodes.Add(BocageNode.Subtrees(first, count, start, end)).Index;
            }
            List<Link> links = reader.List<Link>(_ => ReadLink(start, end));
            Require(links.Count > 0
                && links.TrueForAll(link => _tables.Dotted[link.Dotted].Identity == _tables.Dotted[links[0].Dotted].Identity));
            _identities.Add(_tables.Dotted[links[0].Dotted].Identity);
            NodeId node = _nodes.Add(links[0], start, end);
            links[1..].ForEach(link => _nodes.AddLink(node, link));
            return node.Index;
        });
    }

    private Link ReadLink(long start, long end)
    {
        DottedId dotted = ReadAdvanced();
        var predecessor = new NodeId((int)reader.Number(-1, _identities.Count - 1));
        Require(_tables.Dotted[dotted].Lhs != _tables.Top
            && (predecessor.Exists ? IsItem(predecessor, dotted.Previous, start) : _tables.Dotted[dotted].Dot == 1));
        return new Link(dotted, predecessor, CauseOf(reader.Number(), dotted, predecessor.Exists ? _nodes[predecessor].End : start, end));
    }

    /// <summary>What the dot passed to come to a dotted rule. It begins at one position or later, and ends at the other.</summary>
    private Cause CauseOf(long number, DottedId dotted, long from, long end)
    {
        SymbolId passed = _tables.Passed(dotted);
        Require(number > int.MinValue && number < _identities.Count);
        if (number < 0)
        {
            Require(_tables.IsUsersToken(passed) && end - ~number >= from && IsPlace(end - ~number));
            return Cause.OfToken((int)~number);
        }
        var node = new NodeId((int)number);
        DottedId identity = _identities[node.Index];
        DottedRule rule = _tables.Dotted[dotted];

        // Subtrees stand for a symbol that the stack handed back, or for the further items of a list.
        bool fits = identity.IsNone
            ? _tables[rule.Lhs].Role == SymbolRole.Hidden && rule.Lhs != _tables.Top
                ? !_tables.Shapes[dotted].IsTransparent
                : FitsAsNode(node, dotted)
            : _tables.Dotted[identity].IsComplete && _tables.Dotted[identity].Lhs == passed;
        Require(fits && _nodes[node].Start >= from && _nodes[node].End == end);
        return node;
    }

    private bool FitsAsNode(NodeId subtrees, DottedId dotted) => !_tables.Shapes[dotted].IsTransparent && _tables.Shapes[dotted].Role switch
    {
        SymbolRole.Node => _nodes[subtrees].AsSubtrees is (int first, 1) && _tables.Vocabulary.Kinds[_nodes.Subtrees[first].Kind].Symbol
            == grammar.Model.Rules[_tables[_tables.Passed(dotted)].Rule].Name,
        SymbolRole.Hidden => true,
        _ => false,
    };

    private int ReadStation()
    {
        int index = _stations.Count;
        long position = index == 0 ? reader.Number(-1, -1) : ReadPlace(Math.Max(_start, _stations[^1].Position));
        long setStart = reader.Number(-1, _end);
        Require(setStart < 0 || (setStart >= Math.Max(_start, position) && IsPlace(setStart)));
        List<SpineEvent> events = reader.List<SpineEvent>(_ => ReadEvent(position));
        List<InteriorItem> items = reader.List<InteriorItem>(_ =>
        {
            var item = new InteriorItem(
                reader.ReadMedial(_tables), reader.Index(index), new NodeId((int)reader.Number(-1, _identities.Count - 1)));
            Require(_starts is null || (item.Node.Exists && IsItem(item.Node, item.Dotted, _stations[item.Origin].SetStart)
                && _nodes[item.Node].End == position));
            return item;
        });
        Require(items.DistinctBy(item => (item.Dotted, item.Origin)).Count() == items.Count
            && (index == 0 || position >= _stations[^1].SetStart));
        _events.AddRange(events);
        _items.AddRange(items);
        _stations.Add(
            new Station(index == 0 ? long.MinValue : position, setStart < 0 ? Station.NoSet : setStart, events.Count, items.Count));
        return index;
    }

    private SpineEvent ReadEvent(long position)
    {
        var move =
            new SpineEvent(reader.Index(_stations.Count), reader.ReadMedial(_tables), ReadAdvanced(), Cause.OfToken(0), IsRun: false);
        Require(_tables.Dotted[move.ToDotted].Lhs != _tables.Top || !_tables.Dotted[move.ToDotted].IsComplete);
        if (_starts is null)
            return move;

        // Each step must follow from the one before, and the first must pass some text: a reader knows it by its position.
        (DottedId dotted, long end, NodeId last) = (move.FromDotted, Math.Max(_start, _stations[move.From].Position), NodeId.AtSplit);
        List<Link> steps = reader.List<Link>(before =>
        {
            DottedId next = ReadAdvanced();
            long stepEnd = reader.Number(-1, position) is >= 0 and long own ? own : position, cause = reader.Number();
            bool isLeftRecursive = cause == long.MinValue;
            Require(stepEnd >= end && IsPlace(stepEnd) && (isLeftRecursive
                ? _tables.Dotted[dotted].IsComplete && _tables.IsLeftRecursiveStart(next)
                    && _tables.Passed(next) == _tables.Dotted[dotted].Lhs && stepEnd == end
                : next.Previous == dotted));
            Link link = isLeftRecursive ? new(next, NodeId.InPast, last) : new(next, last, CauseOf(cause, next, end, stepEnd));
            (dotted, end, last) = (next, stepEnd, _nodes.Add(link, BocageNode.Past, stepEnd));
            return link;
        });
        bool isRun = reader.Flag();
        Require(dotted == move.ToDotted && end == position && (isRun
            ? steps.Count > 0 && _nodes[new NodeId(last.Index + 1 - steps.Count)].End > _stations[move.From].Position
            : steps.Count == 1));
        return move with { Cause = isRun ? last : steps[0].Cause, IsRun = isRun };
    }

    private bool IsItem(NodeId node, DottedId dotted, long start) => _identities[node.Index] == dotted && _nodes[node].Start == start;

    /// <summary>A dotted rule whose dot has passed something.</summary>
    private DottedId ReadAdvanced()
    {
        var dotted = new DottedId(reader.Index(_tables.Dotted.Length));
        Require(_tables.Dotted[dotted].Dot > 0);
        return dotted;
    }

    private long ReadPlace(long min)
    {
        long position = reader.Number(min, _end);
        Require(IsPlace(position));
        return position;
    }

    private bool IsPlace(long position) => _starts?.Has(position) != false;
}
