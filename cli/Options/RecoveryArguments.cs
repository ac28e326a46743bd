namespace Strands.Cli;

/// <summary>The part of a command that says how to carry on after errors.</summary>
internal sealed class RecoveryArguments
{
    public FlagOption Recover { get; } = new("--recover", "Report every error, and print the tree or the records all the same");

    public ValueOption MaxErrors { get; } = new("--max-errors", "N", "With --recover, the most errors of one input. Default: 10000");

    public FlagOption OmitBad { get; } = new("--omit-bad", "With --recover and --each, leave out the records that are damaged");

    public ValueOption BadRecords { get; } =
        new("--bad-records", "FILE", "With --omit-bad, write all that is left out to a file, byte for byte");

    public Recovery? Read(Call call)
    {
        if (BadRecords.IsIn(call) && !OmitBad.IsIn(call))
            throw new UsageException("--bad-records takes what --omit-bad leaves out, which is not given");
        if (!Recover.IsIn(call))
            return MaxErrors.IsIn(call) || OmitBad.IsIn(call)
                ? throw new UsageException("--max-errors and --omit-bad need --recover")
                : null;
        var recovery = new Recovery { OmitBadRecords = OmitBad.IsIn(call) };
        return MaxErrors.Count(call, int.MaxValue) is { } most ? recovery with { MaxErrors = (int)most } : recovery;
    }
}
