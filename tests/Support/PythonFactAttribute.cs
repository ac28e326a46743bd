namespace Strands.Tests;

/// <summary>A test that needs Python 3.11, at the path that STRANDS_PYTHON gives.</summary>
public sealed class PythonFactAttribute : FactAttribute
{
    public PythonFactAttribute() => Skip = string.IsNullOrEmpty(Program) ? "STRANDS_PYTHON is not set." : null;

    public static string Program { get; } = Environment.GetEnvironmentVariable("STRANDS_PYTHON");
}
