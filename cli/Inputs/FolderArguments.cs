using System.CommandLine;
using DotNet.Globbing;

namespace Strands.Cli;

/// <summary>The part of a command that chooses among the files beneath a folder.</summary>
internal sealed class FolderArguments
{
    private static readonly EnumerationOptions Everything = new() { AttributesToSkip = 0, IgnoreInaccessible = false };

    private readonly ListOption _include = new("--include", "GLOB", "In a folder, take only such files, as '*.json'. It can be repeated");
    private readonly ListOption _exclude = new("--exclude", "GLOB", "In a folder, leave out such files and folders. It can be repeated");

    public Option[] Options => [_include, _exclude];

    /// <summary>Gives the paths with each folder replaced by its files. A folder that cannot be read, or has none, is reported.</summary>
    public string[] Expand(Call call, string[] paths, Terminal terminal)
    {
        (Glob[] included, Glob[] excluded) = (GlobsOf(call, _include), GlobsOf(call, _exclude));
        List<string> files = [];
        foreach (string path in paths)
        {
            int before = files.Count;
            if (path == InputFile.StandardInput || !Directory.Exists(path))
                files.Add(path);
            else if (TryAddFiles(path, included, excluded, files, terminal) && files.Count == before)
                terminal.Fail(ExitStatus.Unusable, path,
                    $"this folder has no file{(included.Length + excluded.Length > 0 ? " that --include and --exclude allow" : "")}");
        }
        return [.. files];
    }

    /// <summary>A glob with no slash within it is for a name at any depth, as in a .gitignore file.</summary>
    private static Glob[] GlobsOf(Call call, ListOption option) => Array.ConvertAll(option.Values(call), text =>
    {
        string glob = text.TrimEnd('/');
        glob = !glob.Contains('/') ? $"**/{glob}" : glob.StartsWith("./", StringComparison.Ordinal) ? glob[2..] : glob.TrimStart('/');
        if (text.Length == 0 || text.Contains('{') || text.Count('[') != text.Count(']') || text.Contains("[]"))
            throw new UsageException(
                $"{option.Name} takes a glob with *, **, ? and [a-z], not {DisplayText.Quote(text)}. Repeat it for several");
        return Glob.Parse(glob);
    });

    /// <summary>
    /// Goes depth first, by the code points of the names. A link to a folder is not followed, since it could lead in a circle.
    /// </summary>
    private static bool TryAddFiles(string root, Glob[] included, Glob[] excluded, List<string> files, Terminal terminal)
    {
        bool isAllRead = true;
        for (var open = new Stack<(FileSystemInfo Entry, string Within)>([(new DirectoryInfo(root), "")]); open.TryPop(out var next);)
        {
            (FileSystemInfo entry, string within) = next;
            string path = Path.Join(root, within.Replace('/', Path.DirectorySeparatorChar));
            if (within != "" && Array.Exists(excluded, glob => glob.IsMatch(within)))
                continue;
            if (entry is not DirectoryInfo folder)
            {
                if ((included.Length == 0 || Array.Exists(included, glob => glob.IsMatch(within))) && IsWorthReading(path, terminal))
                    files.Add(path);
                continue;
            }
            try
            {
                FileSystemInfo[] entries = within != "" && folder.LinkTarget is not null ? [] : folder.GetFileSystemInfos("*", Everything);
                foreach (FileSystemInfo inner in entries.OrderByDescending(inner => inner.Name, StringComparer.Ordinal))
                    open.Push((inner, within == "" ? inner.Name : $"{within}/{inner.Name}"));
            }
            catch (Exception failure) when (FileErrors.IsOne(failure))
            {
                terminal.Fail(ExitStatus.Unusable, path, failure is IOException
                    ? $"cannot read it: {failure.Message}"
                    : "permission to read it is denied");
                isAllRead = false;
            }
        }
        return isAllRead;
    }

    /// <summary>
    /// A pipe or a device could keep the run waiting for ever, and the file of standard output holds this run's own results.
    /// </summary>
    private static bool IsWorthReading(string path, Terminal terminal) =>
        FileIdentity.MayBePlain(path) && (terminal.Streams.OutputIdentity is not { } output || FileIdentity.Of(path) != output);
}
