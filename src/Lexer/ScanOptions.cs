namespace Strands;

/// <summary>What a caller asks of the scanner besides tokens. A piece fits only a parse with the same.</summary>
internal readonly record struct ScanOptions(ParseHooks? Hooks, bool KeepsTrivia)
{
    /// <summary>Whether chunks may be parsed blind.</summary>
    public bool AllowsBlind => Hooks is null or { IsPure: true };
}
