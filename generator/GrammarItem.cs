using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace Strands.Generator;

/// <summary>A grammar file of the project, with its settings. It compares by value, so an unchanged one is not read again.</summary>
/// <param name="Path">Where it is.</param>
/// <param name="Text">Null if the compiler could not read it as text.</param>
internal sealed record GrammarItem(string Path, string? Text)
{
    private static readonly string[] MembersOfClass = ["Parser", "Parse", "TryParse", "Evaluator", "IVisitor", "Many"];

    public string Namespace { get; init; } = "";

    public string ClassName { get; init; } = "";

    public string? Start { get; init; }

    public bool IsInternal { get; init; }

    /// <summary>What is wrong with its settings, if anything is.</summary>
    public string? Mistake { get; init; }

    public bool IsAntlr => Path.EndsWith(".g4", StringComparison.OrdinalIgnoreCase);

    public string Name => System.IO.Path.GetFileNameWithoutExtension(Path);

    public static GrammarItem? Of(AdditionalText file, AnalyzerConfigOptionsProvider options, CancellationToken cancellation)
    {
        string? Setting(string name) =>
            options.GetOptions(file).TryGetValue($"build_metadata.AdditionalFiles.{name}", out string? value) && value != "" ? value : null;
        if (Setting("IsStrandsGrammar") is null)
            return null;
        options.GlobalOptions.TryGetValue("build_property.RootNamespace", out string? root);
        string name = Identifiers.Pascal(System.IO.Path.GetFileNameWithoutExtension(file.Path));
        return new GrammarItem(file.Path, file.GetText(cancellation)?.ToString())
        {
            Namespace = string.Join(
                '.', (Setting("Namespace") ?? root ?? "").Split('.', StringSplitOptions.RemoveEmptyEntries).Select(Identifiers.Verbatim)),
            ClassName = Setting("ClassName") is { } own ? Identifiers.Verbatim(own)
                : name != "Parser" && name.EndsWith("Parser", StringComparison.Ordinal) ? name
                : $"{name}Parser",
            Start = Setting("Start"),
            Mistake = Setting("ClassName") is { } given && (!Identifiers.IsName(given) || MembersOfClass.Contains(given))
                    ? $"ClassName must be a name of C#, and none of {string.Join(", ", MembersOfClass)}"
                : Setting("Namespace")?.Split('.').All(Identifiers.IsName) == false ? "Namespace must be names of C# with dots between"
                : Setting("Internal") is { } flag && !bool.TryParse(flag, out _) ? "Internal must be true or false"
                : null,
            IsInternal = string.Equals(Setting("Internal"), "true", StringComparison.OrdinalIgnoreCase),
        };
    }
}
