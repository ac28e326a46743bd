using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>
/// Measures recovery from mistakes of one token. One is <em>well recovered</em> if it gives exactly one error, and the tree keeps 99% of
/// the rule nodes that lie wholly outside the edited lines.
/// </summary>
internal static class Mistakes
{
    private const int MadeMistakes = 500;

    public static void Report()
    {
        Table("Recovery from a mistake of one token", "", "mistakes", "well recovered", "errors for each", "median ms for a repair");
        Parser lua = Inputs.ParserOf("lua"), json = Inputs.ParserOf("json"), python = Inputs.ParserOf("python");
        if (Inputs.HasCorpus)
        {
            Mistake[] published = [.. File.ReadLines(Inputs.InCorpus("mistakes/lua.tsv")).Select(line => line.Split('\t')).Select(Read)];
            Measure("Lua", published, input => Recover(lua, input));
#if ANTLR
            Measure("the same, by ANTLR", published, AntlrLua.Recover);
#endif
        }
        byte[][] objects = [.. Inputs.JsonNames.SelectMany(name => PartsOf(json, Inputs.Json(name), "object"))];
        Measure("JSON", Make(json, objects), input => Recover(json, input));
        Measure("Python", Make(python, PartsOf(python, Inputs.Python(), "class")), input => Recover(python, input));
    }

    private static Mistake Read(string[] columns) => new(
        File.ReadAllBytes(Inputs.InCorpus($"mistakes/{columns[0]}")),
        int.Parse(columns[1], CultureInfo.InvariantCulture),
        int.Parse(columns[2], CultureInfo.InvariantCulture),
        Inputs.Utf8(JsonDocument.Parse(columns[3]).RootElement.GetString()!));

    /// <summary>Nodes of the size of a source file that are valid on their own.</summary>
    private static byte[][] PartsOf(Parser parser, byte[] input, string rule) => [.. parser.Parse(input).Forest.Tree.DescendantsAndSelf()
        .Where(node => node.Symbol == rule && node.End - node.Start is > 4000 and < 60_000 && node.Text.Count('\n') > 50).Take(200)
        .Select(node => input[(int)node.Start..(int)node.End]).Where(part => parser.Parse(part).Success)];

    /// <summary>Drops, adds or replaces a token at random, and keeps what the grammar rejects.</summary>
    private static Mistake[] Make(Parser parser, byte[][] files)
    {
        var random = new Random(1);
        List<Mistake> made = [];
        while (made.Count < MadeMistakes && files.Length > 0)
        {
            byte[] file = files[random.Next(files.Length)];
            Node[] tokens =
                [.. parser.Parse(file).Forest.Tree.DescendantsAndSelf().Where(node => node.IsToken && node.Text.Trim().Length > 0)];
            (Node token, Node other, int kind) = (tokens[random.Next(tokens.Length)], tokens[random.Next(tokens.Length)], random.Next(3));
            var mistake = new Mistake(
                file, (int)token.Start, kind == 0 ? 0 : (int)(token.End - token.Start), kind == 1 ? [] : Inputs.Utf8($"{other.Text} "));
            if (!parser.Parse(mistake.Text).Success)
                made.Add(mistake);
        }
        return [.. made];
    }

    private static Recovered Recover(Parser parser, byte[] input)
    {
        long started = Stopwatch.GetTimestamp();
        using ParseResult result = parser.Parse(input, new ParseOptions { Recovery = new() });
        Node tree = result.Forest.Tree;
        return new Recovered(
            result.Errors.Count,
            Stopwatch.GetElapsedTime(started).TotalSeconds,
            [.. tree.DescendantsAndSelf().Where(node => !node.IsToken).Select(node => (node.Symbol!, node.Start, node.End))]);
    }

    private static void Measure(string name, Mistake[] mistakes, Func<byte[], Recovered> parse)
    {
        (int good, int errors, List<double> times) = (0, 0, []);
        foreach (Mistake mistake in mistakes)
        {
            Recovered before = parse(mistake.File), after = parse(mistake.Text);
            int end = mistake.Offset + mistake.Removed, shift = mistake.Inserted.Length - mistake.Removed;
            int firstLine = mistake.File.AsSpan(..mistake.Offset).LastIndexOf((byte)'\n') + 1;
            int nextLine = Array.IndexOf(mistake.File, (byte)'\n', end) is >= 0 and int lineEnd ? lineEnd + 1 : mistake.File.Length;
            (string, long, long)[] outside = [.. before.Nodes.Where(node => node.End <= firstLine)
                .Concat(
                    before.Nodes.Where(node => node.Start >= nextLine).Select(node => (node.Rule, node.Start + shift, node.End + shift)))];
            good += after.Errors == 1 && outside.Count(after.Nodes.Contains) >= 0.99 * outside.Length ? 1 : 0;
            errors += after.Errors;
            times.Add(Math.Max(0, after.Seconds - before.Seconds) / Math.Max(1, after.Errors));
        }
        if (mistakes.Length > 0)
        {
            double count = mistakes.Length;
            Row(name, $"{count}", Show(100 * good / count, "%"), Show(errors / count), Show(Processes.Median(times) * 1e3));
        }
    }

    private sealed record Mistake(byte[] File, int Offset, int Removed, byte[] Inserted)
    {
        public byte[] Text => [.. File[..Offset], .. Inserted, .. File[(Offset + Removed)..]];
    }
}

internal sealed record Recovered(int Errors, double Seconds, HashSet<(string Rule, long Start, long End)> Nodes);
