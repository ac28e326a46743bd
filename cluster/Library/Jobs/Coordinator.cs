namespace Strands.Cluster;

/// <summary>Has some worker do a task, and another if that one is lost.</summary>
internal delegate Task<RangeResult> RangeRunner(RangeTask task, CancellationToken cancellation);

/// <summary>
/// Runs one job: in one pass for as long as the workers' guesses hold, and the rest in two. Every task is a function of its arguments, so
/// any can be done again.
/// </summary>
internal sealed class Coordinator : IDisposable
{
    private readonly ClusterJob _job;
    private readonly RangeFile _input;
    private readonly JobPlan _plan;
    private readonly RangeParser _parser;
    private readonly JobFolder _folder;

    public Coordinator(ClusterJob job, string? reduction)
    {
        _job = job;
        var parser = new Parser(job.Grammar);
        _input = new RangeFile(Path.GetFullPath(job.Input), File.OpenHandle(job.Input, share: FileShare.ReadWrite | FileShare.Delete));
        try
        {
            _plan = JobPlan.Of(job, parser, _input, reduction);
            _parser = new RangeParser(parser, _plan);
            _folder = new JobFolder(job.Output, _plan);
        }
        catch
        {
            _input.Dispose();
            throw;
        }
    }

    /// <summary>For tests of the general case.</summary>
    public bool AvoidsOnePass { get; init; }

    public async Task<JobResult> RunAsync(RangeRunner run, CancellationToken cancellation)
    {
        var parts = new JobParts(_plan, _folder, run, _job.Progress);

        // A reduction is the caller's code, which must see only true nodes, with their true lines.
        List<RangePart> all = _plan.Reduction is null && !AvoidsOnePass
            ? await new OnePassJob(parts).RunAsync(cancellation).ConfigureAwait(false)
            : [];
        parts.Statistics.InOnePass = all.Count;
        IReadOnlyList<Diagnostic> errors = [];
        if (all.Count < _plan.Ranges)
        {
            var options = new ParseOptions { Path = _job.Input, Encoding = _job.Encoding, Recovery = _job.Recovery };
            errors = await new TwoPassJob(parts, _parser, _input, options).RunAsync(all, cancellation).ConfigureAwait(false);
        }
        if (_job.Recovery?.OnOmitted is { } take)
            _parser.ReadOmitted(_input, all.SelectMany(part => part.Omitted), take);
        _input.RequireUnchanged(_plan);
        string[] paths = _plan.Reduction is null ? [.. Enumerable.Range(0, all.Count).Select(_folder.PathOf)] : [];
        var result = new JobResult(errors, paths, all) { Statistics = parts.Statistics };
        _folder.WriteManifest(result, _job.Grammar.Fingerprint);
        return result;
    }

    public void Dispose()
    {
        _folder.Dispose();
        _input.Dispose();
    }
}
