namespace Strands.Tests;

/// <summary>Other projects' grammars and inputs, which live outside the checkout, in the folder that STRANDS_CORPUS names.</summary>
internal static class Corpus
{
    public static string Root { get; } = Environment.GetEnvironmentVariable("STRANDS_CORPUS");

    public static string SkipReason => string.IsNullOrEmpty(Root) ? "STRANDS_CORPUS is not set." : null;

    public static string PathOf(string relativePath) => Path.Combine(Root, relativePath);
}
