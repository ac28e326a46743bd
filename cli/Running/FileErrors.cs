namespace Strands.Cli;

/// <summary>Names the cause when a file cannot be read. .NET's messages give the full path, and call a directory "access denied".</summary>
internal static class FileErrors
{
    /// <exception cref="UsageException">The path is empty, as from a shell variable that is not set.</exception>
    public static void RefuseEmpty(string path, string role)
    {
        if (path.Length == 0)
            throw new UsageException($"the path of {role} is empty");
    }

    public static bool IsOne(Exception failure) => failure is IOException or UnauthorizedAccessException or InvalidDataException;

    /// <exception cref="FileException">It cannot be read.</exception>
    public static T Reading<T>(string path, Func<string, T> read)
    {
        try
        {
            return read(path);
        }
        catch (Exception failure) when (IsOne(failure))
        {
            throw new FileException(path, Describe(failure, path, []));
        }
    }

    /// <exception cref="FileException">It cannot be written.</exception>
    public static void Writing(string path, Action<string> write) => Writing(path, () =>
    {
        write(path);
        return true;
    });

    /// <exception cref="FileException">It cannot be written.</exception>
    public static T Writing<T>(string path, Func<T> write)
    {
        try
        {
            return write();
        }
        catch (Exception failure) when (IsOne(failure))
        {
            throw OfWriting(path, failure);
        }
    }

    public static FileException OfWriting(string path, Exception failure) => new(path, failure switch
    {
        _ when Directory.Exists(path) => "this is a directory, not a file",
        DirectoryNotFoundException or FileNotFoundException => "its folder does not exist",
        UnauthorizedAccessException => "permission to write it is denied",
        _ => $"cannot write it: {failure.Message}",
    });

    /// <param name="failure">What reading threw.</param>
    /// <param name="path">The file.</param>
    /// <param name="laterArguments">The paths after it in the call.</param>
    public static string Describe(Exception failure, string path, ReadOnlySpan<string> laterArguments) => failure switch
    {
        _ when Directory.Exists(path) => "this is a directory, not a file",
        FileNotFoundException or DirectoryNotFoundException when UnquotedPath(path, laterArguments) is { } whole =>
            $"no such file. There is '{whole}': put a path with spaces in quotes",
        FileNotFoundException or DirectoryNotFoundException => "no such file",
        UnauthorizedAccessException => "permission to read it is denied",
        InvalidDataException => failure.Message,
        PathTooLongException => "the path is too long",
        _ => $"cannot read it: {failure.Message}",
    };

    private static string? UnquotedPath(string path, ReadOnlySpan<string> laterArguments)
    {
        const int MaxSpaces = 8;
        foreach (string word in laterArguments[..Math.Min(laterArguments.Length, MaxSpaces)])
        {
            if (File.Exists(path = $"{path} {word}"))
                return path;
        }
        return null;
    }
}
