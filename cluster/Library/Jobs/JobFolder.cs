using System.Text;
using System.Text.Json;

namespace Strands.Cluster;

/// <summary>
/// The output folder of a job, as its one coordinator holds it. Workers write only files with names of their own in its hidden folder. The
/// coordinator renames those, so a worker that outlives its coordinator can spoil nothing.
/// </summary>
internal sealed class JobFolder : IDisposable
{
    private const string WorkName = ".strands";
    private const string ManifestName = "manifest.json";

    private static readonly JsonSerializerOptions ManifestJson = new() { WriteIndented = true, NewLine = "\n" };

    private readonly JobPlan _plan;
    private readonly DurableFile _lock;

    /// <exception cref="IOException">The folder holds something else, or is in use.</exception>
    public JobFolder(string path, JobPlan plan)
    {
        _plan = plan;
        Root = Path.GetFullPath(path);
        if (File.Exists(Root))
            throw new IOException($"{path}: the output must be a folder, and this is a file.");
        if (!Directory.Exists(WorkOf(Root)) && Directory.Exists(Root) && Directory.EnumerateFileSystemEntries(Root).Any())
            throw new IOException($"{path}: the output folder is not empty. Name a new one.");
        Directory.CreateDirectory(WorkOf(Root));
        _lock = DurableFile.TryHold(InWork("lock")) ?? throw new IOException($"{path}: another job is writing to this folder.");
        try
        {
            string json = plan.ToJson();
            Id = JobPlan.IdOf(json);
            if (File.Exists(PlanOf(Root)) && File.ReadAllText(PlanOf(Root)) is var earlier && earlier != json && HasResults())
                throw new IOException($"{path}: the folder holds the output of {Difference(earlier)}. Remove it, or name a new one.");
            RemoveUnfinished();
            Writing(Root, () => Array.ForEach([Root, WorkOf(Root)], DurableFile.SyncName));
            Save(PlanOf(Root), Encoding.UTF8.GetBytes(json));
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public string Root { get; }

    public string Id { get; }

    public static string WorkOf(string root) => Path.Combine(root, WorkName);

    public static string PlanOf(string root) => Path.Combine(WorkOf(root), "job.json");

    public byte[]? TryLoadSurvey(int range) => File.Exists(InWork($"{range}.survey")) ? File.ReadAllBytes(InWork($"{range}.survey")) : null;

    public void SaveSurvey(int range, byte[] survey) => Save(InWork($"{range}.survey"), survey);

    /// <summary>Null unless an earlier run has made it, and its file is still there.</summary>
    public RangePart? TryLoadPart(int range)
    {
        try
        {
            RangePart? part = File.Exists(InWork($"{range}.part"))
                ? JsonSerializer.Deserialize<RangePart>(File.ReadAllBytes(InWork($"{range}.part")))
                : null;
            return _plan.Reduction is not null || (new FileInfo(PathOf(range)) is { Exists: true } file && file.Length == part?.Bytes)
                ? part
                : null;
        }
        catch (JsonException)
        {
            return null;
        }
    }

    /// <param name="range">Its number.</param>
    /// <param name="part">What was made of it.</param>
    /// <param name="unfinished">The file in which a worker has left its records; null if there are none.</param>
    public void SavePart(int range, RangePart part, string? unfinished)
    {
        Writing(Root, () => DurableFile.Delete(Path.Combine(Root, ManifestName)));
        if (unfinished is not null)
            Writing(PathOf(range), () => DurableFile.Rename(InWork(Path.GetFileName(unfinished)), PathOf(range)));
        else if (_plan.Reduction is null)
            Save(PathOf(range), []);
        Save(InWork($"{range}.part"), JsonSerializer.SerializeToUtf8Bytes(part));
    }

    public void Discard(string? unfinished)
    {
        if (unfinished is not null)
            DurableFile.TryDelete(InWork(Path.GetFileName(unfinished)));
    }

    public string PathOf(int range) => Path.Combine(Root, _plan.NameOfPart(range));

    public void WriteManifest(JobResult result, string fingerprint)
    {
        RemoveUnfinished();
        var manifest = new
        {
            version = 1,
            input = _plan.Input,
            inputBytes = _plan.Length,
            grammar = fingerprint,
            rules = _plan.Rules,
            accepted = result.Success,
            records = result.RecordCount,
            errors = result.Errors.Select(error =>
                new
                {
                    offset = error.Location.Offset,
                    line = error.Location.Line,
                    column = error.Location.Column,
                    message =
                    error.Message
                }),
            parts = result.Parts.Zip(result.All, (path, part) =>
                new { file = Path.GetFileName(path), bytes = part.Bytes, records = part.Records, crc32c = $"{part.Checksum:x8}" }),
        };
        Save(Path.Combine(Root, ManifestName), [.. JsonSerializer.SerializeToUtf8Bytes(manifest, ManifestJson), (byte)'\n']);
    }

    public void Dispose() => _lock.Dispose();

    private static void Save(string path, byte[] bytes) => Writing(path, () => DurableFile.Replace(path, file => file.Write(bytes)));

    private static void Writing(string path, Action write)
    {
        try
        {
            write();
        }
        catch (IOException failure)
        {
            throw new IOException($"{path}: cannot write it: {failure.Message}", failure);
        }
    }

    private string InWork(string name) => Path.Combine(WorkOf(Root), name);

    private bool HasResults() => Directory.EnumerateFiles(Root).Any()
        || Directory.EnumerateFiles(WorkOf(Root)).Any(path => Path.GetExtension(path) is ".survey" or ".part");

    private string Difference(string earlier)
    {
        try
        {
            return JsonSerializer.Deserialize<JobPlan>(earlier) is { } old && old.Input == _plan.Input
                && (old.Length, old.Modified) != (_plan.Length, _plan.Modified)
                ? "the input as it was before it changed"
                : "another job, or of another release";
        }
        catch (JsonException)
        {
            return "another release";
        }
    }

    /// <summary>On Windows a worker of an earlier run may still have one open.</summary>
    private void RemoveUnfinished()
    {
        foreach (string folder in new[] { Root, WorkOf(Root) })
            Array.ForEach(Directory.GetFiles(folder, $"*{DurableFile.Unfinished}"), DurableFile.TryDelete);
    }
}
