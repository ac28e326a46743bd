using System.Text;
using System.Text.Json;
using Strands.Peg;

namespace Strands.Benchmarks;

/// <summary>
/// Everything that is timed on one thread, by name. Each entry prepares its input, and gives the work.
/// Strands and JsonDocument read UTF-8 and are disposed, as their docs advise; the other peers read a string.
/// </summary>
internal static class Workloads
{
    public const int AmbiguousTokens = 400;
    public const string AmbiguousGrammar = "s ::= s s | 'a'";

    public static readonly int[] GrowthSizes = [10_000, 100_000, 1_000_000];

    public static readonly (string Name, string Grammar, Func<int, string> Text)[] GrowthShapes =
    [
        ("left recursion", "s ::= s 'a' | 'a'", size => new string('a', size)),
        ("right recursion", "t ::= s 'a' 'z'  s ::= 'a' s | ()", size => new string('a', size - 1) + "z"),
        ("deep nesting", "s ::= '(' s ')' | ()", size => new string('(', size / 2) + new string(')', size / 2)),
    ];

    public static Dictionary<string, Func<Action>> All { get; } = Gather();

    /// <summary>Prepares a workload, on today's library or on the <see cref="Release"/>.</summary>
    public static Action Named(string name) =>
        name.StartsWith(Release.Prefix, StringComparison.Ordinal) ? Release.Workload(name[Release.Prefix.Length..]) : All[name]();

    public static bool Exists(string name) => All.ContainsKey(name.Replace(Release.Prefix, ""));

    public static Token[] CTokens(Parser parser) =>
        Array.ConvertAll(
            File.ReadAllText(Inputs.InCorpus("bench/c.tokens")).Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries),
            parser.GetToken);

    public static Parser CParser() => new(Grammar.Load(Inputs.InCorpus("bench/c.ebnf")));

    /// <summary>A benchmark of a rejected input would be a fast one.</summary>
    public static ParseResult Accepted(ParseResult result) =>
        result.Success ? result : throw new InvalidOperationException($"{result.Errors[0]}");

    private static Dictionary<string, Func<Action>> Gather()
    {
        var all = new Dictionary<string, Func<Action>>();
        foreach (string name in Inputs.JsonNames)
            AddJson(all, name);
        all["Lua/Strands"] = () => Parse(Inputs.ParserOf("lua"), Inputs.Lua(), then: result => result.Forest.Tree.End);
        all["Python"] = () => Parse(Inputs.ParserOf("python"), Inputs.Python(), then: result => result.Forest.Tree.End);
#if ANTLR
        all["Lua/ANTLR"] = () => OnString(Inputs.Lua(), AntlrLua.Parse);
#endif
        if (Inputs.HasCorpus)
        {
            PublishedGrammars.AddTo(all);
            RealWorkloads.AddTo(all);
            all["C/tree"] = () => ReadTokens(new ParseOptions());
            all["C/recognize"] = () => ReadTokens(new ParseOptions { BuildForest = false });
            all["ABNF"] = () => Parse(
                new Parser(Grammar.Load(Inputs.InCorpus("json/rfc8259.abnf"))), Inputs.Json("twitter"), result => result.Forest.Tree.End);
        }
        all["ambiguous"] = () => Parse(new Parser(Grammar.FromEbnf(AmbiguousGrammar)), Inputs.Utf8(new string('a', AmbiguousTokens)));
        foreach ((string name, string grammar, Func<int, string> text) in GrowthShapes)
        {
            foreach (int size in GrowthSizes)
                all[$"{name}/{size}"] = () => Parse(new Parser(Grammar.FromEbnf(grammar)), Inputs.Utf8(text(size)));
        }
        return all;
    }

    private static void AddJson(Dictionary<string, Func<Action>> all, string name)
    {
        all[$"{name}/Strands"] = () => Parse(Inputs.ParserOf("json"), Inputs.Json(name));
        all[$"{name}/string"] = () =>
            With(Inputs.ParserOf("json"), parser => OnString(Inputs.Json(name), text => Accepted(parser.Parse(text))));
        all[$"{name}/tree"] = () => Parse(Inputs.ParserOf("json"), Inputs.Json(name), then: result => result.Forest.Tree.End);
        all[$"{name}/walk"] = () => Parse(Inputs.ParserOf("json"), Inputs.Json(name), then: result => Walk(result.Forest.Tree));
        all[$"{name}/Parlot"] = () => OnString(Inputs.Json(name), ParlotJson.Parse);
        all[$"{name}/Pidgin"] = () => OnString(Inputs.Json(name), PidginJson.Parse);
        all[$"{name}/JsonDocument"] = () => With(Inputs.Json(name), bytes => () => JsonDocument.Parse(bytes).Dispose());
#if ANTLR
        all[$"{name}/ANTLR"] = () => OnString(Inputs.Json(name), AntlrJson.Parse);
#endif
        all[$"{name}/PEG match"] = () => ParsePeg(Inputs.Json(name), new ParseOptions { BuildForest = false });
        all[$"{name}/PEG tree"] = () => ParsePeg(Inputs.Json(name), new ParseOptions());
    }

    private static Action With<T>(T prepared, Func<T, Action> work) => work(prepared);

    private static Action OnString(byte[] input, Func<string, object> parse) =>
        With(Encoding.UTF8.GetString(input), text => () => parse(text));

    public static Action Parse(Parser parser, byte[] input, Func<ParseResult, long>? then = null) => () =>
    {
        using ParseResult result = Accepted(parser.Parse(input));
        then?.Invoke(result);
    };

    private static Action ParsePeg(byte[] input, ParseOptions options)
    {
        var parser = new PegParser(PegGrammar.Load(Inputs.InRepository("grammars/json.peg")));
        return () =>
        {
            using ParseResult result = Accepted(parser.Parse(input, options));
            _ = options.BuildForest ? result.Forest.Tree : default;
        };
    }

    private static long Walk(Node node)
    {
        long sum = node.End - node.Start;
        foreach (Node child in node.Children)
            sum += Walk(child);
        return sum;
    }

    private static Action ReadTokens(ParseOptions options)
    {
        Parser parser = CParser();
        Token[] tokens = CTokens(parser);
        return () =>
        {
            using TokenParse parse = parser.BeginTokens(options);
            foreach (Token token in tokens)
            {
                if (!parse.TryRead(token))
                    throw new InvalidOperationException($"{parse.GetError(token)}");
            }
            using ParseResult result = Accepted(parse.Finish());
            _ = options.BuildForest ? result.Forest.Tree : default;
        };
    }
}
