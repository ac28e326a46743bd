namespace Strands.Tests;

/// <summary>How hard the tests try. STRANDS_FUZZ=1 runs them in full, and 100 gives every property as many times its cases.</summary>
internal static class Effort
{
    private static readonly int? Asked = int.TryParse(Environment.GetEnvironmentVariable("STRANDS_FUZZ"), out int scale) ? scale : null;

    public static int Scale => Asked ?? 1;

    public static string ReasonToSkip => Asked is null ? "It is slow, and STRANDS_FUZZ is not set." : null;

    /// <summary>A count of one of the slower properties. A plain run takes a fifth of it.</summary>
    public static int Of(int full) => Asked is null ? full / 5 : full;
}

/// <summary>For a test that would show nothing at a smaller size.</summary>
public sealed class SlowFactAttribute : FactAttribute
{
    public SlowFactAttribute() => Skip = Effort.ReasonToSkip;
}

/// <inheritdoc cref="SlowFactAttribute"/>
public sealed class SlowTheoryAttribute : TheoryAttribute
{
    public SlowTheoryAttribute() => Skip = Effort.ReasonToSkip;
}
