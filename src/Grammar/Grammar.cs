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

    /// <summary>
    /// A hash of its text and its start rule, which is the same in every process and every release. Grammars with the same one can use each
    /// other's strands and checkpoints.
    /// </summary>
    public string Fingerprint => Model.Fingerprint;

    internal GrammarModel Model { get; }
}
