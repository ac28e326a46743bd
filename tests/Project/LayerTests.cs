using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Strands.Tests;

/// <summary>The folders of the library share a namespace, so it is this test, and not the compiler, that keeps them in order.</summary>
public class LayerTests
{
    private static readonly string[] Layers =
    [
        "Text", "Collections", "Threads", "Storage", "Input", "Grammar", "Notation", "Bocage", "Earley", "Lexer", "Asf", "Sessions",
        "Strand", "Guesses", "Chunks", "Streaming", "Documents", "Parsing", "Ranges", "Peg", "Combinators",
    ];

    [SlowFact]
    public void A_folder_uses_only_the_folders_before_it()
    {
        string source = Repository.PathOf("src");
        Assert.Equal(Layers.Order(), Directory.GetDirectories(source).Select(Path.GetFileName).Except(["bin", "obj"]).Order());
        Compilation library = CSharp.Compile("Strands", OutputKind.DynamicallyLinkedLibrary, Layers
            .SelectMany(layer => Directory.GetFiles(Path.Combine(source, layer), "*.cs", SearchOption.AllDirectories))
            .Select(path => (Path.GetRelativePath(source, path), File.ReadAllText(path))));

        // A partial type is at home in the first folder that declares it.
        static int LayerOf(SyntaxTree file) => Array.IndexOf(Layers, file.FilePath.Split(Path.DirectorySeparatorChar)[0]);
        var uses = (
            from file in library.SyntaxTrees
            let model = library.GetSemanticModel(file)
            from name in file.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            let symbol = model.GetSymbolInfo(name).Symbol
            where symbol is { Kind: not SymbolKind.Namespace, Locations: [{ IsInSource: true }, ..] }
            let home = symbol.Locations.Min(place => LayerOf(place.SourceTree))
            select (file.FilePath, From: LayerOf(file), To: home, symbol.Name)).Distinct().ToList();

        Assert.Contains(uses, use => use.Name == nameof(Recognizer) && Layers[use.From] == "Strand" && Layers[use.To] == "Earley");
        Assert.DoesNotContain(uses, use => use.To > use.From || (Layers[use.To] == "Peg" && Layers[use.From] != "Peg"));
    }
}
