using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace Strands.Tests;

/// <summary>Compiles C# as a project with implicit usings would, against the assemblies that the tests run with.</summary>
internal static class CSharp
{
    private static readonly SyntaxTree ImplicitUsings = CSharpSyntaxTree.ParseText(string.Concat(
        new[] { "", ".Collections.Generic", ".IO", ".Linq", ".Threading", ".Threading.Tasks" }
            .Select(name => $"global using System{name};")));

    private static readonly Dictionary<string, MetadataReference> References = ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES"))
        .Split(Path.PathSeparator).DistinctBy(Path.GetFileName)
        .ToDictionary(Path.GetFileNameWithoutExtension, MetadataReference (path) => MetadataReference.CreateFromFile(path));

    /// <summary>The assembly of the same name, if there is one, is left out of the references.</summary>
    public static CSharpCompilation Compile(string assembly, OutputKind kind, IEnumerable<(string Path, string Text)> files) =>
        CSharpCompilation.Create(
            assembly,
            [ImplicitUsings, .. files.Select(file => CSharpSyntaxTree.ParseText(file.Text, path: file.Path))],
            References
                .Where(pair => pair.Key != assembly)
                .Where(pair => pair.Key == "Strands.Cluster" || !pair.Key.StartsWith("Strands.", StringComparison.Ordinal))
                .Select(pair => pair.Value),
            new CSharpCompilationOptions(kind, nullableContextOptions: NullableContextOptions.Enable));
}
