using System.Text;
using CsCheck;

namespace Strands.Tests;

public class StoredStrandTests
{
    public static TheoryData<string> Languages => Language.Names;

    [Theory]
    [MemberData(nameof(Languages))]
    public void Strands_are_wound_from_their_caches_by_this_engine_and_from_their_text_by_another(string name)
    {
        Language language = Language.All[name];
        Property.Holds(Gen.Int, 12, seed =>
        {
            var random = new Random(seed);
            Encoding encoding = new[] { Encoding.UTF8, Encoding.UTF8, Encoding.BigEndianUnicode }[random.Next(3)];
            var options = new ParseOptions { KeepTrivia = random.Next(3) == 0, Encoding = encoding };
            byte[] input = encoding.GetBytes(random.Next(4) == 0 ? language.Damaged(30, random) : language.Text(30));
            Strand[] strands = [.. input.CutAtRandom(random, 3).Select(chunk => language.Parser.ParseStrand(chunk, default, options))];
            byte[][] files =
                [.. new[] { strands[0], Strand.Wind(strands[1], strands[2]), strands[3] }.Select(strand => Sections.BytesOf(strand.Save))];
            string expected = Describe(language.Parser.Parse(input, options));
            (Strand Strand, int ParsedAgain)[] Load(IEnumerable<byte[]> stored) =>
                [.. stored.Select(
                    file => StrandFormat.Read(new MemoryStream(file), language.Parser.Engine, options with { Encoding = null }, default))];

            (Strand Strand, int ParsedAgain)[] cached = Load(files), parsed = Load(files.Select(Sections.FromAnotherEngine));
            Assert.Equal(0, cached.Sum(each => each.ParsedAgain));
            Assert.Equal(strands.Count(strand => strand.Length > 0), parsed.Sum(each => each.ParsedAgain));
            ParseResult wound = cached.Select(each => each.Strand).WindAtRandom(random).Finish();
            Assert.Equal(expected, Describe(wound));
            Assert.Equal(
                strands.Aggregate(Strand.Wind).Finish().Statistics.BytesParsedTwice, wound.Statistics.BytesParsedTwice, tolerance: 400.0);
            Assert.Equal(expected, Describe(parsed.Select(each => each.Strand).WindAtRandom(random).Finish()));
            Assert.Equal(files[1], Sections.Of(files[1]).ToFile());
            Assert.Equal(files[1], Sections.BytesOf(cached[1].Strand.Save));

            string Describe(ParseResult result) => result.Outcome(2)
                + (result.Success && options.KeepTrivia
                    ? string.Concat(result.Forest.Tree.DescendantsAndSelf().SelectMany(node => node.LeadingTrivia))
                    : "");
        });
    }

    [Fact]
    public void Strands_of_random_grammars_give_the_same_forest_once_stored() =>
        Property.Holds(Gen.Select(Gen.OneOf(RandomGrammar.Plain, RandomGrammar.Extended, RandomGrammar.WithTests), Gen.Int), 300, sample =>
        {
            var random = new Random(sample.Item2);
            if (sample.Item1.TryParser() is not { } parser)
                return;
            string input = string.Concat(sample.Item1.Sentence(random, 12).Take(14));
            string[] chunks = [.. input.ToCharArray().CutAtRandom(random, 2).Select(chunk => new string(chunk))];
            var options = new ParseOptions { Leo = (LeoMode)random.Next(3) };
            Strand first = parser.ParseStrand(chunks[0], StrandPlace.First, options);
            (Strand Strand, int ParsedAgain)[] loaded =
                [.. new[] { first, first.ParseSuffix(chunks[1]), parser.ParseStrand(chunks[2], StrandPlace.Last, options) }
                .Select(strand =>
                StrandFormat.Read(new MemoryStream(Sections.BytesOf(strand.Save)), sample.Item1.TryParser().Engine, options, default))];
            Assert.True(options.Leo != LeoMode.Never || loaded.Sum(each => each.ParsedAgain) == 0);
            Assert.Equal(parser.Parse(input).WithGraph(), loaded.Select(each => each.Strand).WindAtRandom(random).Finish().WithGraph());
        });

    [Fact]
    public void Tokens_from_the_caller_are_stored_with_their_text()
    {
        Parser parser = Parsers.Of("%token word  s ::= word ++ ','");
        Token word = parser.GetToken("word"), comma = parser.GetToken(",");
        Strand strand = Strand.Wind(
            parser.ParseStrand([word with { Value = "a" }, comma]), parser.ParseStrand([word with { Value = "bc", Length = 2 }]));
        Assert.Equal(strand.Finish().Outcome(), parser.LoadStrand(new MemoryStream(Sections.BytesOf(strand.Save))).Finish().Outcome());
        Assert.Throws<NotSupportedException>(() => parser.ParseStrand([word with { Value = 1 }]).Save(Stream.Null));
    }

    [Fact]
    public void A_fingerprint_goes_by_the_text_and_the_start()
    {
        static string Built(string literal)
        {
            var builder = new GrammarBuilder();
            builder.Rule("s", Term.Regex("[a-z]").ZeroOrMore(literal).Label("all"));
            return builder.Build().Fingerprint;
        }
        const string Text = "s ::= t\nt ::= 'a'\n";
        Assert.Equal(Grammar.FromEbnf(Text).Fingerprint, Grammar.FromEbnf(Text.Replace("\n", "\r\n"), new() { Start = "s", MaxSize = 99 })
            .Fingerprint);
        Assert.Equal(Built(","), Built(","));
        Assert.Distinct([
            Grammar.FromEbnf(Text).Fingerprint, Grammar.FromEbnf(Text, new() { Start = "t" }).Fingerprint, Grammar.FromEbnf($"{Text} | 'b'")
                .Fingerprint,
            Built("\r"), Built("\n"),
            Grammar.FromAntlr("grammar G; import I;", _ => "grammar I; s : 'a' ;").Fingerprint,
            Grammar.FromAntlr("grammar G; import I;", _ => "grammar I; s : 'b' ;").Fingerprint]);
        Assert.True(Strand.Wind(Parsers.Shipped("json").ParseStrand("[1,"), Parsers.Shipped("json").ParseStrand("2]")).Finish().Success);
    }

    [Fact]
    public void Every_cut_and_every_changed_byte_is_noticed()
    {
        byte[] file = Sections.BytesOf(Parsers.Json.ParseStrand("[1, {\"a\": 2}".Utf8()).Save);
        string Refusal(byte[] bytes, Parser parser = null) => Assert.Throws<InvalidDataException>(
            () => (parser ?? Parsers.Json).LoadStrand(bytes.Length % 2 == 0 ? new MemoryStream(bytes) : new BlockStream([bytes]))).Message;
        Assert.All(Enumerable.Range(1, file.Length - 1), length => Assert.Contains("cut short", Refusal(file[..length])));
        Assert.All(Enumerable.Range(8, file.Length - 8), at =>
            Assert.Contains("damaged", Refusal([.. file[..at], (byte)(file[at] ^ (1 << (at % 8))), .. file[(at + 1)..]])));
        Assert.Equal("the file is empty.", Refusal([]));
        Assert.Equal("the file is no stored strand or checkpoint.", Refusal("[1, 2]".Utf8()));
        Assert.Contains("format version 2, and this release reads only 1", Refusal(Sections.Of(file).ToFile(version: 2)));
        Assert.Contains("stored with another grammar", Refusal(file, Parsers.Shipped("csv")));
    }

    [Theory]
    [MemberData(nameof(Languages))]
    public void No_forgery_does_worse_than_to_be_refused_or_to_give_a_wrong_tree(string name)
    {
        Language language = Language.All[name];
        Parser parser = language.Parser;
        byte[] input = language.Text(3).Utf8();
        int cut = language.Start.Length + language.Item.Utf8().Length, used = 0;
        var options = new ParseOptions { MaxMemory = 16 << 20 };
        Strand before = parser.ParseStrand(input.AsSpan(..cut), default, options);
        byte[] file = Sections.BytesOf(parser.ParseStrand(input.AsSpan(cut..), StrandPlace.Last).Save);
        Property.Holds(Gen.Int, Effort.Of(700), seed =>
        {
            byte[] forged = Sections.Forged(file, new Random(seed));
            long allocated = GC.GetAllocatedBytesForCurrentThread();
            (Strand Strand, int ParsedAgain) loaded = default;
            Exception refusal =
                Record.Exception(() => loaded = StrandFormat.Read(new BlockStream([forged]), parser.Engine, options, default));
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, 16 << 20);
            Assert.True(refusal is null or InvalidDataException, $"{refusal}");
            if (refusal is not null || loaded.Strand.Body is { IsFirst: true } or { Form: not InputForm.Bytes })
                return;
            used += loaded.ParsedAgain == 0 ? 1 : 0;
            ParseResult result = Strand.Wind(before, loaded.Strand).Finish();
            _ = result.WithGraph();
            if (result.Success)
                _ = ($"{result.Forest.Tree} {result.Forest.Weigh().Best}", result.Forest.FindAmbiguities().Count(),
                    result.Forest.Tree.DescendantsAndSelf().Sum(node => node.Text.Length + node.Location.Column));
        });
        Assert.True(used > Effort.Of(50), $"{used} forged caches were used");
    }

    [Fact]
    public void Loading_meets_the_memory_limit_and_takes_only_what_has_arrived()
    {
        byte[] file = Sections.BytesOf(Parsers.Json.ParseStrand("[1, 2],".Times(50_000).Utf8()).Save);
        Assert.Throws<LimitException>(() => Parsers.Json.LoadStrand(new MemoryStream(file), new() { MaxMemory = 1 << 20 }));
        int text = 12 + 9 + Sections.Of(file)[0].Contents.Length + 4;
        BitConverter.GetBytes(2_000_000_000L).CopyTo(file, text + 1);
        long allocated = GC.GetAllocatedBytesForCurrentThread();
        Assert.Throws<InvalidDataException>(() => Parsers.Json.LoadStrand(new MemoryStream(file, 0, 1000)));
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - allocated, 0, 100_000);
    }

    [Fact]
    public void The_files_of_version_1_open()
    {
        static string PathOf(string name) => Repository.PathOf($"tests/Stored/Version1/{name}");
        var parser = new Parser(Grammar.Load(PathOf("list.ebnf")));
        var builder = new GrammarBuilder();
        builder.Skip(Term.Regex(" +"));
        builder.Rule("s", (builder.SuppliedToken("word").Field("w") & Term.Literal("!").Optional()).OneOrMore(",").Label("words"));
        var built = new Parser(builder.Build());
        foreach (Func<byte[], byte[]> engine in new Func<byte[], byte[]>[] { file => file, Sections.FromAnotherEngine })
        {
            Stream Open(string name) => new MemoryStream(engine(File.ReadAllBytes(PathOf(name))));
            Assert.Equal("(é 1 (22 b) c)", Strand.Wind(parser.LoadStrand(Open("first.strand")), parser.LoadStrand(Open("last.strand")))
                .Finish().Forest.Tree.Text);
            Assert.Equal(StrandPlace.Whole, parser.LoadStrand(Open("latin1.strand")).Place);
            Assert.Equal("(é ü)", parser.LoadStrand(Open("latin1.strand")).Finish().Forest.Tree.Text);
            Assert.Equal(4, parser.LoadStrand(Open("chars.strand")).Finish().Forest.Tree["list"].End);
            Assert.Equal(
                "(s:words (word \"a\") \",\" (word \"b\") \"!\")", built.LoadStrand(Open("tokens.strand")).Finish().Forest.Tree.ToString());
            Checkpoint checkpoint = parser.LoadCheckpoint(Open("atoms.checkpoint"));
            Assert.Equal("two done", checkpoint.Tag);
            Assert.Equal(["c 2:2", "d 2:5"], parser.ParseEach(new MemoryStream(
                "(a b\n(c) d)".Utf8()), "atom", new() { ResumeFrom = checkpoint }).Select(atom => $"{atom.Text} {atom.Location}"));
        }
    }
}
