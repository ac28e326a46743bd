namespace Strands.Tests;

/// <summary>What a run printed, with the paths of its files cut down to their names.</summary>
public sealed record Outcome(int Status, string Output, string Error);
