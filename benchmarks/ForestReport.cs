using System.Diagnostics;
using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Times each way of reading an ambiguous forest, over the parse that made it.</summary>
internal static class ForestReport
{
    private const int Rounds = 5;

    private static readonly (string Name, Func<Forest, object?> Read)[] Readings =
    [
        ("count", forest => forest.CountTrees()),
        ("first tree and warning", forest => forest.IsAmbiguous ? AmbiguityFinder.FindEarly(forest.Peak) : null),
        ("best tree", forest => forest.Weigh(_ => 0.5).Best),
    ];

    private static readonly (string Grammar, string Input)[] Cases =
    [
        ("s ::= 'a' s | 'a' | 'a' 'a'", Inputs.Repeat("a", 300_000)),
        ("s ::= x* | 'a' 'b' x*  x ::= 'a' 'b'", Inputs.Repeat("ab", 300_000)),
        ("s ::= l l l  l ::= 'a'+", Inputs.Repeat("a", 1500)),
        ("s ::= s s | 'a'", Inputs.Repeat("a", 200)),
        ("s ::= (n '1')+  n ::= '<' r  r ::= '>' | n r | /./ r", Inputs.Repeat("<c>1", 150)),
    ];

    public static void Write()
    {
        Table("Reading an ambiguous forest, over the time of its parse",
            ["grammar", "digits of the count", .. Readings.Select(reading => reading.Name)]);
        foreach ((string grammar, string input) in Cases)
        {
            var parser = new Parser(Grammar.FromEbnf(grammar.Replace("/./", "('<' | 'c' | '>' | '1')")));
            string digits = $"{parser.Parse(input).Forest.CountTrees().ToString(System.Globalization.CultureInfo.InvariantCulture).Length}";
            Row([AsCode(grammar), digits, .. Readings.Select(reading => Show(Ratio(parser, input, reading.Read), "x"))]);
        }
    }

    private static double Ratio(Parser parser, string input, Func<Forest, object?> read)
    {
        List<double> ratios = [];
        for (int round = 0; round < Rounds; round++)
        {
            long started = Stopwatch.GetTimestamp();
            using ParseResult result = parser.Parse(input);
            long parsed = Stopwatch.GetTimestamp();
            read(result.Forest);
            ratios.Add(Stopwatch.GetElapsedTime(parsed) / Stopwatch.GetElapsedTime(started, parsed));
        }
        return Processes.Median(ratios);
    }
}
