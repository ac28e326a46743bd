using System.Diagnostics;
using static Strands.Benchmarks.Markdown;

namespace Strands.Benchmarks;

/// <summary>Times loading a stored strand from memory, against parsing its text again.</summary>
internal static class StoredReport
{
    private const int InputBytes = 16 << 20;
    private const int WarmUps = 10;
    private const int Rounds = 15;

    public static void Write()
    {
        Table("A stored strand of 16 MB, one thread", "input", "parse", "load", "load is faster by", "file over text");
        foreach (LargeInput input in WholeJobs.Inputs)
        {
            (Parser parser, byte[] text) = (new(Grammar.Load(input.Grammar)), input.Text(InputBytes));
            using var file = new MemoryStream();
            parser.ParseStrand(text).Save(file);
            (double Parse, double Load)[] times = [.. Enumerable.Range(0, WarmUps + Rounds).Select(_ =>
            {
                file.Position = 0;
                return (Seconds(() => parser.ParseStrand(text)), Seconds(() => parser.LoadStrand(file)));
            }).ToArray()[WarmUps..]];
            double parse = Processes.Median([.. times.Select(time => time.Parse)]);
            double load = Processes.Median([.. times.Select(time => time.Load)]);
            Row(input.Name, Show(parse * 1e3, " ms"), Show(load * 1e3, " ms"), Show(parse / load, "x"), Show(
                (double)file.Length / text.Length, "x"));
        }
    }

    private static double Seconds(Func<Strand> work)
    {
        GC.Collect();
        long started = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(started).TotalSeconds;
    }
}
