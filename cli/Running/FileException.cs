namespace Strands.Cli;

/// <summary>A file other than the grammar or an input cannot be used.</summary>
internal sealed class FileException(string path, string message) : Exception(message)
{
    public string Path => path;
}
