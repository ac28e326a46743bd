using System.Diagnostics;
using System.Text;
using System.Text.Json;
using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>
/// Measures recovery from the mistakes that people make. A file is <em>well recovered</em> if it has no more errors than mistakes, and its
/// tree keeps 99% of the rule nodes that lie wholly outside the edited lines, each with its name, its span and its depth.
/// </summary>
internal static class CharacterMistakes
{
    private const int OfEachKind = 200;
    private const int MaxFileChars = 100_000;

    private static readonly string[] Kinds =
        ["lost quote", "stray quote", "lost bracket", "stray bracket", "lost `end`", "stray `end`", "bad escape", "line cut off", "three"];

    private static readonly ParseOptions Recovers = new() { Recovery = new() };

    public static void Report(string scratch)
    {
        Table("Recovery from mistakes of characters: the share well recovered", ["", .. Kinds, "median ms", "longest"]);
        foreach ((string name, string? peer, Parser parser, string[] texts) in Languages())
        {
            Sample[] files = [.. texts.Where(text => parser.Parse(text).Success).Select(text => new Sample(parser, text))];
            Damaged[][] kinds = [.. Kinds.Select(kind => Make(parser, files, kind))];
            Array.ForEach(kinds, kind => Array.ForEach(kind, damaged => Recover(parser, damaged)));
            (bool IsGood, double Seconds)[][] results =
                [.. kinds.Select(kind => Array.ConvertAll(kind, damaged => Recover(parser, damaged)))];
            double[] times = [.. results.SelectMany(kind => kind).Select(result => result.Seconds * 1e3)];
            Row([name, .. results.Select(kind => Share(kind.Count(result => result.IsGood), kind.Length)), Show(Processes.Median(times)),
                Show(times.Max())]);
            if (peer is null)
                continue;
            string path = Path.Combine(scratch, "mistakes.json");
            File.WriteAllText(path, JsonSerializer.Serialize(new
            {
                files = files.Select(file => file.Text),
                kinds = kinds.Select(kind => kind.Select(damaged => new
                {
                    file = Array.IndexOf(files, damaged.File),
                    edits = damaged.Edits,
                    lines = damaged.Edits.Select(damaged.File.LinesOf).Select(line => new[] { line.Start, line.End })
                })),
            }));
            Func<string, double> good = Processes.TreeSitter("recover.js", peer, path);
            Row(["the same, by tree-sitter", .. kinds.Select((kind, index) => Share(good($"kind{index}"), kind.Length)), "-", "-"]);
        }
        ReportRows();
    }

    private static string Share(double good, int all) => Show(all == 0 ? double.NaN : 100 * good / all, "%");

    private static IEnumerable<(string Name, string? Peer, Parser Parser, string[] Files)> Languages()
    {
        (Parser json, Parser python, Parser csv) = (Inputs.ParserOf("json"), Inputs.ParserOf("python"), Inputs.ParserOf("csv"));
        if (Inputs.HasCorpus)
        {
            yield return ("Lua", "lua", Inputs.ParserOf("lua"),
                [.. Directory.GetFiles(Inputs.InCorpus("lua"), "*.lua", SearchOption.AllDirectories)
                .Order(StringComparer.Ordinal).Select(file => File.ReadAllText(file, Encoding.Latin1)).Where(
                    text => text.Length <= MaxFileChars)]);
        }
        yield return ("Python", "python", python, Runs(python, Inputs.Python()));
        yield return ("JSON", "json", json, [.. Inputs.JsonNames.SelectMany(name => Objects(json, Inputs.Json(name)))]);
        yield return ("CSV", null, csv, Runs(csv, Inputs.LargeCsv(1_000_000)));
        if (Inputs.HasCorpus && RealWorkloads.Named("config") is var config)
            yield return ("config", null, config.Load(), Runs(config.Load(), config.Text(leastBytes: 1)));
    }

    /// <summary>Cuts a long text into files of 4 to 100 KB, between outermost nodes that begin a line.</summary>
    private static string[] Runs(Parser parser, byte[] input)
    {
        (string text, var random, List<string> files, int start) = (Encoding.UTF8.GetString(input), new Random(1), [], 0);
        int wanted = MaxFileChars * 9 / 10;
        foreach (Node node in parser.Parse(text).Forest.Tree.DescendantsAndSelf().First(node => node.Children.Count > 8).Children)
        {
            if (node.Start - start < wanted || text[(int)node.Start - 1] != '\n')
                continue;
            files.Add(text[start..(int)node.Start]);
            (start, wanted) = ((int)node.Start, (int)(4000 * Math.Pow(22, random.NextDouble())));
        }
        return [.. files.Where(file => file.Length <= MaxFileChars).Take(100)];
    }

    /// <summary>Objects of the size of a source file, indented as if each were one.</summary>
    private static IEnumerable<string> Objects(Parser parser, byte[] input) => parser.Parse(input).Forest.Tree.DescendantsAndSelf()
        .Where(node => node.Symbol == "object" && node.End - node.Start is > 4000 and < MaxFileChars && node.Text.Count('\n') > 50).Take(50)
        .Select(node => node.Text.Replace(node.Text[node.Text.LastIndexOf('\n')..^1], "\n", StringComparison.Ordinal));

    /// <summary>Keeps only the mistakes that the grammar rejects.</summary>
    private static Damaged[] Make(Parser parser, Sample[] files, string kind)
    {
        var random = new Random(1);
        List<Damaged> made = [];
        for (int tries = 0; made.Count < OfEachKind && tries < 10 * OfEachKind && files.Length > 0; tries++)
        {
            (Sample file, int count, List<Edit> edits) = (files[random.Next(files.Length)], kind == Kinds[^1] ? 3 : 1, []);
            for (int draws = 0; edits.Count < count && draws < (10 * count) - 9; draws++)
            {
                if (file.Draw(count == 1 ? kind : Kinds[random.Next(Kinds.Length - 1)], random) is { } edit
                    && !edits.Exists(other => file.LinesOf(other).Start == file.LinesOf(edit).Start)
                    && !parser.Parse(new Damaged(file, [edit]).Text).Success)
                    edits.Add(edit);
            }
            if (edits.Count == count)
                made.Add(new(file, [.. edits.OrderBy(edit => edit.Start)]));
        }
        return [.. made];
    }

    private static (bool IsGood, double Seconds) Recover(Parser parser, Damaged damaged)
    {
        (string text, Edit[] edits) = (damaged.Text, damaged.Edits);
        double Time(string input)
        {
            long started = Stopwatch.GetTimestamp();
            parser.Parse(input, Recovers).Dispose();
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }
        using ParseResult result = parser.Parse(text, Recovers);
        HashSet<Shape> after = [.. Sample.ShapesOf(result.Forest.Tree)];
        (int Start, int End)[] lines = Array.ConvertAll(edits, damaged.File.LinesOf);
        Shape[] outside = [.. damaged.File.Shapes.Where(
            node => lines.All(line => (node.End <= line.Start && node.Start < line.Start) || node.Start >= line.End))];
        int kept =
            outside.Count(node => edits.Where(edit => edit.Start < node.Start).Sum(edit => edit.Inserted.Length - edit.Removed) is var shift
            && after.Contains(node with { Start = node.Start + shift, End = node.End + shift }));
        double seconds = Math.Min(Time(text), Time(text)) - Math.Min(Time(damaged.File.Text), Time(damaged.File.Text));
        bool isGood = result.Errors.Count <= edits.Length && kept >= 0.99 * outside.Length;
        return (isGood, Math.Max(0, seconds) / Math.Max(1, result.Errors.Count));
    }

    /// <summary>Damages one row in a hundred, in turn by each kind of mistake and by a byte that is not UTF-8.</summary>
    private static void ReportRows()
    {
        Parser csv = Inputs.ParserOf("csv");
        byte[] clean = Inputs.LargeCsv(Inputs.LargeBytes / 2);
        (var random, var damaged, HashSet<long> sound) = (new Random(1), new MemoryStream(), []);
        foreach (Node row in csv.Parse(clean).Forest.Tree.GetChildren("row").Where(row => row.End > row.Start))
        {
            (string text, Edit? edit) = (row.Text, null);
            for (bool isDamaged = random.Next(100) == 0; isDamaged
                && (edit is null || csv.Parse(Inputs.Utf8($"{text}\r\n")).Success && !text.Contains('\0'));)
            {
                var file = new Sample(csv, row.Text);
                edit = random.Next(4) == 0
                    ? new(random.Next(row.Text.Length), 0, "\0")
                    : file.Draw(Kinds[random.Next(Kinds.Length - 1)], random);
                text = edit is null ? text : new Damaged(file, [edit]).Text;
            }
            if (edit is null)
                sound.Add(damaged.Length);
            damaged.Write([.. Inputs.Utf8($"{text}\r\n").Select(unit => unit == 0 ? (byte)0xE9 : unit)]);
        }
        var options =
            new ParseOptions { Recovery = new() { OmitBadRecords = true, OnError = _ => { }, MaxErrors = int.MaxValue }, Jobs = 1 };
        byte[] dirty = damaged.ToArray();
        long[] given = [.. csv.MapEach(new MemoryStream(dirty), ["row"], row => row.End > row.Start ? row.Start : -1, options).Where(
            start => start >= 0)];
        double[][] turns = [.. Enumerable.Range(0, 9).Select(_ => Array.ConvertAll([clean, dirty], input =>
        {
            long started = Stopwatch.GetTimestamp();
            csv.WriteEach(new MemoryStream(input), ["row"], Stream.Null, TreeFormat.Json, options);
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }))];
        Table("CSV with one row in a hundred damaged, and bad records left out", "sound rows", "given", "others given",
            "speed over a clean file's");
        Row($"{sound.Count:N0}", $"{100.0 * given.Count(sound.Contains) / sound.Count:F3}%",
            $"{given.Count(start => !sound.Contains(start))}",
            Show(Processes.Median([.. turns.Select(turn => turn[0] / turn[1])]), "x"));
    }

    private sealed record Edit(int Start, int Removed, string Inserted);

    private readonly record struct Shape(string Rule, long Start, long End, int Depth);

    private sealed record Damaged(Sample File, Edit[] Edits)
    {
        public string Text => Enumerable.Reverse(Edits)
            .Aggregate(File.Text, (text, edit) => text.Remove(edit.Start, edit.Removed).Insert(edit.Start, edit.Inserted));
    }

    /// <summary>A valid file.</summary>
    private sealed class Sample
    {
        private readonly Node[] _tokens;

        public Sample(Parser parser, string text)
        {
            Node tree = parser.Parse(Text = text).Forest.Tree;
            _tokens = [.. tree.DescendantsAndSelf().Where(node => node.IsToken && node.Text.Trim().Length > 0)];
            Shapes = [.. ShapesOf(tree)];
        }

        public string Text { get; }

        public Shape[] Shapes { get; }

        public static IEnumerable<Shape> ShapesOf(Node root)
        {
            for (var open = new Stack<(Node Node, int Depth)>([(root, 0)]); open.TryPop(out (Node Node, int Depth) next);)
            {
                yield return new(next.Node.Symbol!, next.Node.Start, next.Node.End, next.Depth);
                foreach (Node child in next.Node.Children.Where(child => !child.IsToken))
                    open.Push((child, next.Depth + 1));
            }
        }

        /// <summary>The lines of an edit, and of the token that it is in.</summary>
        public (int Start, int End) LinesOf(Edit edit)
        {
            Node token = Array.FindLast(_tokens, token => token.Start <= edit.Start);
            (long start, long end) = token != default && token.End > edit.Start ? (token.Start, token.End - 1) : (edit.Start, edit.Start);
            int next = Text.IndexOf('\n', (int)Math.Max(end, edit.Start + edit.Removed - 1));
            return (Text.AsSpan(0, (int)start).LastIndexOf('\n') + 1, next < 0 ? Text.Length : next + 1);
        }

        public Edit? Draw(string kind, Random random)
        {
            Node? Any(Func<string, bool> fits) =>
                Array.FindAll(_tokens, token => fits(token.Text)) is [_, ..] found ? found[random.Next(found.Length)] : null;
            static bool IsString(string text) => text[0] is '"' or '\'' && text[^1] == text[0];
            static int Within(Node token, Random random) => (int)token.Start + random.Next((int)(token.End - token.Start));
            return (kind, Any(kind switch
            {
                "lost quote" => IsString,
                "bad escape" => text => IsString(text) && text.Length > 2,
                "lost bracket" => text => text is "(" or ")" or "[" or "]" or "{" or "}",
                "lost `end`" => text => text == "end" && Text.Contains("function", StringComparison.Ordinal)
                    && !Text.Contains("def ", StringComparison.Ordinal),
                _ => _ => true,
            })) switch
            {
                (_, null) => null,
                ("lost quote", Node token) => new((int)(random.Next(2) == 0 ? token.Start : token.End - 1), 1, ""),
                ("stray quote", Node token) => new(Within(token, random), 0, "\""),
                ("lost bracket" or "lost `end`", Node token) => new((int)token.Start, token.Text.Length, ""),
                ("stray bracket", Node token) => new((int)token.Start, 0, $"{"()[]{}"[random.Next(6)]}"),
                ("stray `end`", Node token) => Draw("lost `end`", random) is null ? null
                    : Text.AsSpan(0, (int)token.Start).LastIndexOf('\n') + 1 is var line
                    && Text[line..].TakeWhile(char.IsWhiteSpace).Count() is var indent
                        ? new(line + indent, 0, $"end{(random.Next(2) == 0 ? " " : $"\n{Text.Substring(line, indent)}")}")
                        : null,
                ("bad escape", Node token) => new(Math.Max((int)token.Start + 1, Within(token, random)), 0, "\\q"),
                (_, Node token) => Within(token, random) is var cut && Text.IndexOfAny(['\r', '\n'], cut) is >= 0 and int end
                    ? new(cut, end - cut, "")
                    : null,
            };
        }
    }
}
