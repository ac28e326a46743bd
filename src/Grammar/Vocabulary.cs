namespace Strands;

/// <summary>What the nodes made by one token or one alternative have in common.</summary>
/// <param name="Symbol">The name of the rule or token; null for an unnamed token.</param>
/// <param name="Place">Where the grammar says so.</param>
internal sealed record NodeKind(string? Symbol, SourceSpan Place)
{
    public string? Label { get; init; }

    public bool IsToken { get; init; }

    /// <summary>The rule's children take its place, so that it has a node only as the root.</summary>
    public bool IsInline { get; init; }

    /// <summary>The text of a literal token.</summary>
    public string? Literal { get; init; }

    /// <summary>Whether a name picks it out: its symbol, its label, or <c>symbol:label</c>.</summary>
    public bool HasName(string name) => Symbol == name || Label == name || (name.Contains(':') && ToString() == name);

    public override string ToString() => Label is null ? Symbol ?? "" : $"{Symbol}:{Label}";
}

/// <summary>Every kind of node that a grammar's trees can hold. Trees and forests store indexes into it.</summary>
internal sealed class Vocabulary(NodeKind[] kinds, bool joinsTokens)
{
    public NodeKind[] Kinds { get; } = kinds;

    /// <summary>Neighbouring tokens make one leaf, since each is a single character.</summary>
    public bool JoinsTokens { get; } = joinsTokens;

    /// <summary>The tokens come first, each at its own index. Then, for each rule, its alternatives and one kind with no label.</summary>
    public static Vocabulary Of(GrammarModel model)
    {
        var kinds = new List<NodeKind>();
        foreach (TokenDefinition token in model.Tokens)
            kinds.Add(new NodeKind(token.Name, token.Place) { IsToken = true, Literal = token.Literal });
        foreach (RuleDefinition rule in model.Rules)
        {
            foreach (AlternativeDefinition alternative in rule.Alternatives)
                kinds.Add(new NodeKind(rule.Name, alternative.Place) { Label = alternative.Label, IsInline = rule.IsInline });
            kinds.Add(new NodeKind(rule.Name, rule.Place) { IsInline = rule.IsInline });
        }
        return new Vocabulary([.. kinds], model.IsScannerless);
    }

    /// <summary>Refuses a name that no node in a tree can have.</summary>
    public void Require(string name, string parameter)
    {
        NodeKind[] named = Array.FindAll(Kinds, kind => kind.HasName(name));
        if (Array.Exists(named, kind => !kind.IsInline))
            return;
        IEnumerable<string> names = Kinds.Where(kind => !kind.IsInline)
            .SelectMany(kind => new[] { kind.Symbol, kind.Label }).OfType<string>().Distinct();
        throw new ArgumentException(
            named.Length > 0
                ? $"'{name}' leaves no node in a tree, since its rule is inline."
                : $"The grammar has nothing named '{name}'{Suggestion(name, names)}",
            parameter);
    }

    /// <summary>The end of a sentence about an unknown name.</summary>
    public static string Suggestion(string name, IEnumerable<string> names) =>
        Spelling.Suggest(name, names) is { } advice ? $": {advice}" : ".";
}
