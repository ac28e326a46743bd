namespace Strands.Samples;

/// <summary>Finds the grammars and inputs that the build copies beside the program, so that it runs from any folder.</summary>
internal static class Data
{
    public static string PathOf(string name) => Path.Combine(AppContext.BaseDirectory, "data", name);
}
