using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json;
using Microsoft.Extensions.Logging;

namespace Strands.Cluster;

/// <summary>Does the tasks of one worker, a few at a time, each on a thread of its own. It knows nothing of Orleans.</summary>
[SuppressMessage("Design", "CA1001", Justification = "The semaphore has no wait handle, and tasks may outlive the worker's silo.")]
internal sealed class RangeWorker
{
    private const int MaxJobsKept = 8;

    private readonly Sandbox _readable;
    private readonly Sandbox _writable;
    private readonly ConcurrentDictionary<string, Reduction> _reductions = [];
    private readonly ConcurrentDictionary<(string Folder, string Id), (JobPlan Plan, RangeParser Parser)> _jobs = [];
    private readonly SemaphoreSlim _threads;
    private readonly long _maxMemory;

    public RangeWorker(WorkerOptions options)
    {
        Options = options;
        Log = Cluster.Log.To(options.LoggerFactory);
        _readable = new Sandbox(options.ReadFolders, "read");
        _writable = new Sandbox(options.WriteFolders, "write");
        _threads = new SemaphoreSlim(options.Jobs);
        _maxMemory = Math.Max(1, RangeParser.MemoryLimit(options.MaxMemory) / options.Jobs);
        foreach (Reduction reduction in options.Reductions)
            _reductions[reduction.Name] = reduction;
    }

    public WorkerOptions Options { get; }

    public ILogger Log { get; }

    /// <summary>For a worker within the caller's own process.</summary>
    public void Allow(ClusterJob job, Reduction? reduction)
    {
        _readable.Allow(job.Input);
        _writable.Allow(job.Output);
        if (reduction is not null)
            _reductions[reduction.Name] = reduction;
    }

    public async Task<RangeResult> RunAsync(RangeTask task, CancellationToken cancellation)
    {
        await _threads.WaitAsync(cancellation).ConfigureAwait(false);
        try
        {
            // Orleans needs the pool's threads to answer probes.
            var clock = Stopwatch.StartNew();
            RangeResult result = await Task.Factory.StartNew(
                () => Run(task, cancellation), cancellation, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .ConfigureAwait(false);
            Log.TaskDone(task.Range, task.Folder, clock.ElapsedMilliseconds);
            return result;
        }
        catch (Exception failure) when (!cancellation.IsCancellationRequested)
        {
            Log.TaskFailed(task.Range, task.Folder, failure.Message);
            return RangeResult.Of(failure);
        }
        finally
        {
            _threads.Release();
        }
    }

    private RangeResult Run(RangeTask task, CancellationToken cancellation)
    {
        (JobPlan plan, RangeParser parser) = JobOf(task);
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)task.Range, (uint)plan.Ranges);
        using var input = new RangeFile(plan.Input, _readable.Open(plan.Input, FileMode.Open, FileAccess.Read));
        input.RequireUnchanged(plan);
        RangeResult result = task.Kind switch
        {
            TaskKind.Survey => new RangeResult { Survey = parser.MakeSurvey(input, task.Range, _maxMemory, cancellation) },
            TaskKind.Check => new RangeResult { Part = Check(task, plan, input, cancellation) },
            _ => MakePart(task, plan, parser, input, cancellation),
        };
        input.RequireUnchanged(plan);
        return result;
    }

    private (JobPlan Plan, RangeParser Parser) JobOf(RangeTask task)
    {
        if (_jobs.TryGetValue((task.Folder, task.JobId), out (JobPlan, RangeParser) known))
            return known;
        _writable.Require(task.Folder);
        using var file = new StreamReader(
            new FileStream(_writable.Open(JobFolder.PlanOf(task.Folder), FileMode.Open, FileAccess.Read), FileAccess.Read));
        string json = file.ReadToEnd();
        if (JobPlan.IdOf(json) != task.JobId)
            throw new IOException($"{task.Folder}: a worker sees another folder at this path than the coordinator does.");
        JobPlan plan = JsonSerializer.Deserialize<JobPlan>(json)!;
        var parser = new Parser(plan.Grammar.Read());
        if (RangeParser.EngineOf(parser) != plan.Engine)
            throw new IOException("a worker runs another release of Strands than the coordinator does.");
        if (_jobs.Count >= MaxJobsKept)
            _jobs.Clear();
        return _jobs[(task.Folder, task.JobId)] = (plan, new RangeParser(parser, plan));
    }

    private RangePart Check(RangeTask task, JobPlan plan, RangeFile input, CancellationToken cancellation)
    {
        var found = new RangePart { InputChecksum = input.Sum(plan.StartOf(task.Range), plan.StartOf(task.Range + 1), 0, cancellation) };
        if (plan.Reduction is not null)
            return found;
        string path = Path.Combine(task.Folder, plan.NameOfPart(task.Range));
        using var file = new RangeFile(path, _writable.Open(path, FileMode.Open, FileAccess.Read));
        return found with { Checksum = file.Sum(0, file.Length, 0, cancellation) };
    }

    private RangeResult MakePart(RangeTask task, JobPlan plan, RangeParser parser, RangeFile input, CancellationToken cancellation)
    {
        var bounds = new RangeBounds(task.Context, task.From, task.End, task.EnterAt, task.LeaveAt);
        if (plan.Reduction is { } name)
        {
            Reduction reduction = _reductions.GetValueOrDefault(name) ?? throw new NoReductionException(name);
            (RangePart value, RangeEnds seen) = reduction.Run(parser, input, task.Range, bounds, _maxMemory, cancellation);
            return new RangeResult { Part = value.With(seen), Entry = seen.Entry };
        }

        string unfinished = $"{task.Range}.{Guid.NewGuid():N}{DurableFile.Unfinished}";
        using var file = new DurableFile(
            _writable.Open(Path.Combine(JobFolder.WorkOf(task.Folder), unfinished), FileMode.CreateNew, FileAccess.Write));
        (long records, uint checksum) = (0, 0);
        void Write(ReadOnlySpan<byte> bytes)
        {
            (records, checksum) = (records + bytes.Count((byte)'\n'), RangeFile.Sum(checksum, bytes));
            file.Write(bytes);
        }
        RangeEnds? ends = task.Kind == TaskKind.OnePass
            ? parser.TryWriteInOnePass(input, task.Range, task.Context is null ? null : bounds, Write, _maxMemory, cancellation)
            : parser.Write(input, task.Range, bounds, Write, _maxMemory, cancellation);
        if (ends is null)
            return new RangeResult { Unfinished = unfinished };
        file.Sync();
        var part = new RangePart { Records = records, Bytes = file.Position, Checksum = checksum };
        return new RangeResult { Part = part.With(ends), Entry = ends.Entry, Unfinished = unfinished };
    }
}
