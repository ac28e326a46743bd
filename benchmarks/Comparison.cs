using BenchmarkDotNet.Attributes;

namespace Strands.Benchmarks;

/// <summary>Times each workload in a process of its own.</summary>
public class Comparison
{
    private Action _work = null!;

    public static IEnumerable<string> Names => Workloads.All.Keys;

    [ParamsSource(nameof(Names))]
    public string Name { get; set; } = "";

    /// <summary>Runs the work until the just-in-time compiler has finished with it.</summary>
    [GlobalSetup]
    public void Prepare()
    {
        _work = Workloads.All[Name]();
        for (long end = Environment.TickCount64 + 1500; Environment.TickCount64 < end;)
            _work();
    }

    [Benchmark]
    public void Run() => _work();
}
