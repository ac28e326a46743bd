using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Inputs that are made to defeat guesses. Two threads are not to take much longer on them than one.</summary>
internal static class HardInputs
{
    public const string Flag = "--hard";

    private const int Bytes = 30_000_000;

    private static readonly Dictionary<string, (Func<Parser> Parser, string Record, Func<string> Text)> All = new()
    {
        ["one CSV field of lines with doubled quotes"] = (Csv, "row", () => $"a,b\n1,\"{Fill("x, \"\"y\"\"\n")}\"\n2,z\n"),
        ["CSV fields of 300 KB that look like rows"] = (Csv, "row", () => Fill($"{Fill("a,b\n", 3000)}\"{Fill("c,d\n", 300_000)}\"\n")),
        ["Lua that is mostly code within long comments"] = (
            () => Inputs.ParserOf("lua"), "statement", () => Fill($"{Fill("x = 1\n", 70_000)}--[[\n{Fill("y = f(2)\n", 900_000)}]]\n")),
        ["JSON nested ever deeper"] = (
            () => Inputs.ParserOf("json"), "number", () =>
                $"{Inputs.Repeat($"[{Fill("12,", 3000)}", Bytes / 3000)}0{new string(']', Bytes / 3000)}"),
        ["a rule that is very ambiguous, but impossible here"] = (
            () => new(Grammar.FromEbnf(
                "file ::= '!' heap | pair  pair ::= line | '(' pair line ')'  line ::= ('a' 'a')+  heap ::= heap heap | 'a'")),
            "line", () => new string('a', Bytes / 2)),
        ["text that also parses with its quotes inside out"] = (
            () => new(Grammar.FromEbnf("%skip ' '  s ::= (word | text)*  word ~ [a-z]+  text ~ /'[^']*'/")), "text",
            () => Fill("a few words ' and a few more in quotes ' ")),
    };

    public static void Report()
    {
        Table("Inputs that defeat guesses: the time on one thread, and that on two over it", "input", "tree", "records");
        foreach (string name in All.Keys)
        {
            Func<string, double> run = Processes.Figures(Environment.ProcessPath!, Flag, name);
            string Cell(string job) => $"{Show(run($"{job} 1") * 1e3, " ms")}, {Show(run($"{job} 2") / run($"{job} 1"), "x")}";
            Row(name, Cell("tree"), Cell("records"));
        }
    }

    public static void Measure(string name)
    {
        (Parser parser, byte[] text) = (All[name].Parser(), Inputs.Utf8(All[name].Text()));
        Dictionary<string, Action> variants = [];
        foreach (ParseOptions options in new ParseOptions[] { new() { Jobs = 1 }, new() { Jobs = 2 } })
        {
            variants[$"tree {options.Jobs}"] = () => Workloads.Accepted(parser.Parse(text, options)).Dispose();
            variants[$"records {options.Jobs}"] = () =>
                _ = parser.MapEach(new MemoryStream(text), [All[name].Record], node => node.End, options).Max();
        }
        Processes.TakeTurns(variants, minRounds: 7, TimeSpan.FromSeconds(2));
    }

    private static Parser Csv() => Inputs.ParserOf("csv");

    private static string Fill(string text, int bytes = Bytes) => Inputs.Repeat(text, bytes / text.Length);
}
