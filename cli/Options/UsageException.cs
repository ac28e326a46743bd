namespace Strands.Cli;

/// <summary>The call makes no sense. The message says why, in one line.</summary>
internal sealed class UsageException(string message) : Exception(message);
