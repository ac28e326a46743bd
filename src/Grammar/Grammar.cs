namespace Strands;

/// <summary>A context-free grammar that has been read and checked. It is immutable.</summary>
public sealed partial class Grammar
{
    internal Grammar(GrammarModel model, IReadOnlyList<Diagnostic> warnings)
    {
        Model = model;
        Warnings = warnings;
    }

    /// <summary>The likely mistakes that were found in it.</summary>
    public IReadOnlyList<Diagnostic> Warnings { get; }

    /// <summary>The name of the rule that a whole input must match.</summary>
    public string Start => Model.Rules[Model.Start].Name;

    internal GrammarModel Model { get; }
}
