using System.Collections.Immutable;
using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using BuildDiagnostic = Microsoft.CodeAnalysis.Diagnostic;
using BuildText = Microsoft.CodeAnalysis.Text.SourceText;

namespace Strands.Tests;

/// <summary>A project with some grammar files, built as the compiler would with the generator.</summary>
internal sealed class Generated
{
    public Generated(string code, params (string Path, string Text)[] grammars)
        : this(CSharp.Compile($"Typed{Guid.NewGuid():N}", OutputKind.DynamicallyLinkedLibrary, [("code.cs", code)]), grammars)
    {
    }

    public Generated(Compilation user, params (string Path, string Text)[] grammars)
    {
        Driver = CSharpGeneratorDriver.Create(
            [new Generator.GrammarGenerator().AsSourceGenerator()],
            grammars.Select(file => new GrammarText(file.Path, file.Text)),
            new CSharpParseOptions(documentationMode: DocumentationMode.Diagnose),
            new Settings(),
            new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true))
            .RunGeneratorsAndUpdateCompilation(user, out Compilation whole, out ImmutableArray<BuildDiagnostic> ofGrammars);
        Compilation = whole;
        OfGrammars = ofGrammars;
    }

    public GeneratorDriver Driver { get; }

    public Compilation Compilation { get; }

    public ImmutableArray<BuildDiagnostic> OfGrammars { get; }

    /// <summary>The code must have no warnings.</summary>
    public Assembly Load()
    {
        using var image = new MemoryStream();
        Assert.DoesNotContain(OfGrammars, each => each.Id != "STRANDS002");
        Assert.Empty(Compilation.Emit(image).Diagnostics.Where(each => each.Severity >= DiagnosticSeverity.Warning).Take(5)
            .Select(each => $"{each}"));
        return Assembly.Load(image.ToArray());
    }

    public object Run() => Load().GetType("Test").GetMethod("Run").Invoke(null, BindingFlags.DoNotWrapExceptions, null, null, null);

    internal sealed class GrammarText(string path, string text) : AdditionalText
    {
        public override string Path => path;

        public override BuildText GetText(CancellationToken cancellationToken = default) => BuildText.From(text);
    }

    private sealed class Settings : AnalyzerConfigOptionsProvider
    {
        public override AnalyzerConfigOptions GlobalOptions { get; } = new Marked();

        public override AnalyzerConfigOptions GetOptions(SyntaxTree tree) => GlobalOptions;

        public override AnalyzerConfigOptions GetOptions(AdditionalText textFile) => GlobalOptions;
    }

    private sealed class Marked : AnalyzerConfigOptions
    {
        public override bool TryGetValue(string key, out string value) =>
            (value = key.EndsWith("IsStrandsGrammar", StringComparison.Ordinal) ? "true" : null) is not null;
    }
}
