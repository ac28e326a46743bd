namespace Strands;

/// <summary>Writes a <see cref="ParseContext"/> as a cache, and reads only one that some parse could go on from.</summary>
internal static class ContextFormat
{
    public static void Write(StoredWriter writer, ParseContext context)
    {
        Frontier frontier = context.Frontier;
        writer.Numbers(
            StoredEngine.NumberOf(context.Codec), context.FirstCharacter, context.AgreedUntil, frontier.Position, context.Errors);
        writer.List(context.Lines[..^1], mark => Write(writer, mark));
        Write(writer, context.Lines[^1]);
        writer.List(context.Pasts, past =>
        {
            writer.List(past.Steps, step => writer.Numbers(step.Kind, step.Start, step.End));
            writer.Number(past.EmptyRank);
        });
        writer.List(frontier.Sets[1..], set =>
        {
            writer.Number(set.Start);
            writer.List(frontier.Items[set.First..(set.First + set.Count)], item =>
                writer.Numbers(item.Dotted.Index, item.Origin.Index, item.Node.Index));
        });
        writer.List(frontier.Edge, item => writer.Numbers(item.Dotted.Index, item.Origin.Index, item.Node.Index));
        writer.Write(context.Lexer ?? LexerSnapshot.Plain);
        writer.Flag(context.Trivia is not null);
        writer.Write(context.Trivia ?? []);
    }

    public static ParseContext Read(StoredReader reader, CompiledGrammar grammar, TextSample sample, TextCodec? given)
    {
        RuleTables tables = grammar.Tables;
        TextCodec codec = StoredEngine.CodecOf(reader.Number(), given) ?? TextCodec.Utf8;
        long Position(long min, long max) => reader.Number(min, max) is long at && at % codec.UnitBytes == 0
            ? at
            : throw StoredFormat.Damaged("a place is within a character");
        long first = Position(0, Math.Min(sample.Start, TextCodec.MaxCharacterBytes)), agreed =
            Position(sample.Start, sample.End), position = Position(agreed, sample.End);
        StoredFormat.Require(sample.Start % codec.UnitBytes == 0 && sample.End % codec.UnitBytes == 0);
        int errors = reader.Index(int.MaxValue);
        List<LineMark> lines =
            reader.List<LineMark>(before => ReadMark(reader, before is [.., var last] ? last.Position + 1 : first, sample.Start - 1));
        lines.Add(ReadMark(reader, sample.Start, sample.Start));
        List<KeptChildren> pasts = reader.List<KeptChildren>(_ => new(
            [], [.. reader.List<Child>(
                _ => Child.Leaf(reader.Index(int.MaxValue), reader.Number(0, position), reader.Number(0, position)))], reader.Number()));

        // Items are real only if their origins predict them, all the way down to the start of the input.
        var chart = new Chart(tables);
        chart.Clear(reader.Budget);
        HashSet<long> marked = [.. lines.Select(mark => mark.Position)];
        reader.List<int>(_ =>
        {
            long start = Position(Math.Max(first, chart.Sets[chart.Sets.Count - 1].Start), position);
            int firstItem = chart.Items.Count;
            foreach (PendingItem item in ReadItems())
            {
                SymbolId next = tables.Dotted[item.Dotted].Next;
                StoredFormat.Require(!tables.IsToken(next) && (start >= sample.Start || marked.Contains(start)));
                chart.Items.Add(new WaitingItem(next, item.Dotted, item.Origin, item.Node), reader.Budget);
            }
            return chart.AddSet(firstItem, start, reader.Budget);
        });
        PendingItem[] edge = [.. ReadItems()];
        LexerSnapshot lexer = reader.ReadLexerState(tables.Model);
        bool hasTrivia = reader.Flag();
        SkippedText[] trivia = reader.ReadTrivia(tables.Model, position, sample.End);
        var frontier = new Frontier(position, chart.Sets.Span.ToArray(), chart.Items.Span.ToArray(), edge);
        return new ParseContext(frontier, [.. pasts], agreed, lexer, codec, first, [.. lines], sample, hasTrivia ? trivia : null, errors);

        List<PendingItem> ReadItems()
        {
            HashSet<(DottedId, SetId)> seen = [];
            List<PendingItem> items = reader.List<PendingItem>(_ =>
            {
                var item = PendingItem.WithNode(
                    reader.ReadMedial(tables), new SetId(reader.Index(chart.Sets.Count)), new NodeId(
                        (int)reader.Number(-1, pasts.Count - 1)));
                SymbolId symbol = tables.Dotted[item.Dotted].Lhs;
                StoredFormat.Require(seen.Add((item.Dotted, item.Origin))
                    && (item.Origin == SetId.Past ? symbol == tables.Top : chart.Predicts(item.Origin, symbol)));
                return item;
            });
            StoredFormat.Require(items.Count > 0);
            return items;
        }
    }

    private static void Write(StoredWriter writer, LineMark mark) =>
        writer.Numbers(mark.Position, mark.Line, mark.Column, mark.AfterCarriageReturn ? 1 : 0);

    private static LineMark ReadMark(StoredReader reader, long min, long max) =>
        new(reader.Number(min, max), reader.Number(1, ParseOptions.MaxBase + (ParseOptions.MaxBase / 2)), reader.Number(
            1, ParseOptions.MaxBase + (ParseOptions.MaxBase / 2)), reader.Flag());
}
