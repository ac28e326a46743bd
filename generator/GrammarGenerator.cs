using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace Strands.Generator;

/// <summary>Generates a parser class with typed nodes for each grammar file of a project.</summary>
[Generator(LanguageNames.CSharp)]
public sealed class GrammarGenerator : IIncrementalGenerator
{
    /// <inheritdoc/>
    public void Initialize(IncrementalGeneratorInitializationContext context)
    {
        IncrementalValuesProvider<GrammarJob> jobs = context.AdditionalTextsProvider.Combine(context.AnalyzerConfigOptionsProvider)
            .Select(static (pair, cancellation) => GrammarItem.Of(pair.Left, pair.Right, cancellation))
            .Where(static item => item is not null)
            .Collect()
            .SelectMany(static (items, _) => Plan(items!));
        context.RegisterSourceOutput(jobs, static (output, job) => job.Run(output));
    }

    /// <summary>Gives each class a name of its own. Those of files differ in more than case, since the compiler demands that.</summary>
    private static IEnumerable<GrammarJob> Plan(ImmutableArray<GrammarItem> all)
    {
        GrammarItem[] items = [.. all.DistinctBy(item => item.Path).OrderBy(item => item.Path, StringComparer.Ordinal)];
        Dictionary<string, Identifiers> namespaces = [];
        var files = new Identifiers();
        foreach (GrammarItem item in items)
        {
            Identifiers classes = namespaces.GetValueOrDefault(item.Namespace) ?? (namespaces[item.Namespace] = new Identifiers());
            string name = classes.Take(item.ClassName, $"{Identifiers.Pascal(Path.GetFileName(item.Path))}Parser");
            GrammarItem[] beside = [.. items.Where(other =>
                item.IsAntlr && other.IsAntlr && other != item && Path.GetDirectoryName(other.Path) == Path.GetDirectoryName(item.Path))];
            yield return new GrammarJob(
                item with { ClassName = name }, $"{files.Take(name.TrimStart('@').ToLowerInvariant())}.g.cs", beside);
        }
    }
}
