using Counts = System.Collections.Generic.OrderedDictionary<Strands.SymbolElement, Strands.ChildCount>;

namespace Strands.Generator;

/// <summary>Some children of a node, as a property.</summary>
/// <param name="Name">That of the property.</param>
/// <param name="Field">The field that they have, or null for those with none.</param>
/// <param name="Symbol">Their rule, their token or their quoted literal; null for all that have the field.</param>
/// <param name="Rule">The index of their rule; null if they are plain nodes.</param>
/// <param name="Count">How many there can be.</param>
internal sealed record TypedChild(string Name, string? Field, string? Symbol, int? Rule, ChildCount Count);

/// <summary>
/// The nodes of a rule that one method of a visitor or an evaluator gets: those with one label; those of an alternative with no label
/// that is just one rule or named token, its <paramref name="Only"/> child; or all the rest.
/// </summary>
/// <param name="Name">It is the only one in its rule.</param>
/// <param name="Method">That of the evaluator.</param>
/// <param name="Type">The struct of its nodes.</param>
/// <param name="Label">Their label.</param>
/// <param name="Only">Their one child.</param>
/// <param name="Children">All their children.</param>
internal sealed record TypedCase(string Name, string Method, string Type, string? Label, TypedChild? Only, List<TypedChild> Children);

/// <summary>A rule, with the names of its struct and of the type of its values.</summary>
internal sealed record TypedRule(int Index, string Symbol, string Type, string ValueType)
{
    public List<TypedChild> Children { get; } = [];

    /// <summary>A node belongs to the first that fits it.</summary>
    public List<TypedCase> Cases { get; } = [];

    /// <summary>For each case with a label, the property that gives a node as one of those.</summary>
    public Dictionary<string, string> Casts { get; } = [];
}

/// <summary>The types, properties and methods that a grammar gets, with their names.</summary>
internal sealed class TypedGrammar
{
    private static readonly string[] MembersOfNodes =
    [
        "Node", "Accept", "IVisitor", "Equals", "GetHashCode", "GetType", "ToString", "PrintMembers", "Deconstruct", "Clone",
            "EqualityContract",
        "Finalize", "MemberwiseClone", "ReferenceEquals",
    ];

    private readonly ChildCounts _bySymbol;
    private readonly ChildCounts _byField;
    private readonly Identifiers _types;
    private readonly Identifiers _methods = new();

    public TypedGrammar(GrammarModel model, string className)
    {
        Model = model;
        _bySymbol = new ChildCounts(model);
        _byField = new ChildCounts(model, child => new TokenElement(0) { Field = child.Field });
        _types = new Identifiers(className, "T", "TryParse");
        foreach ((int index, RuleDefinition rule) in model.Rules.Index().Where(rule => !rule.Item.IsInline || rule.Index == model.Start))
        {
            string name = Identifiers.Pascal(rule.Name);
            Rules[index] = new TypedRule(index, rule.Name, _types.Take($"{name}Node"), _types.Take($"T{name}"));
        }
        foreach (TypedRule rule in Rules.Values)
            AddCases(rule, model.Rules[rule.Index]);
    }

    public GrammarModel Model { get; }

    public OrderedDictionary<int, TypedRule> Rules { get; } = [];

    private void AddCases(TypedRule rule, RuleDefinition definition)
    {
        // Such a rule's empty match has neither children nor a label.
        bool isBare = _bySymbol.CanBeChildless(rule.Index)
            && !definition.Alternatives.Any(alternative => alternative.Elements.All(element => element is RepeatElement { Min: 0 }));
        string own = Identifiers.Pascal(rule.Symbol);
        var members = new Identifiers([.. MembersOfNodes, rule.Type]);
        var names = new Identifiers();
        rule.Children.AddRange(ChildrenOf(definition.Alternatives, isBare, members));

        foreach (IGrouping<string, AlternativeDefinition> same in definition.Alternatives.Where(each => each.Label is not null)
            .GroupBy(each => each.Label!))
        {
            string name = names.Take(Identifiers.Pascal(same.Key)), type = _types.Take($"{name}Node", $"{own}{name}Node");
            List<TypedChild> children = ChildrenOf([.. same], isBare: false, new Identifiers([.. MembersOfNodes, type]));
            rule.Cases.Add(new TypedCase(name, _methods.Take($"On{name}", $"On{own}{name}"), type, same.Key, null, children));
            rule.Casts[same.Key] = members.Take($"As{name}");
        }

        List<AlternativeDefinition> rest = [];
        foreach (AlternativeDefinition alternative in definition.Alternatives.Where(alternative => alternative.Label is null))
        {
            if (!IsUnit(alternative) || ChildrenOf([alternative], isBare: false, new Identifiers()) is not [TypedChild only])
            {
                rest.Add(alternative);
                continue;
            }
            string name = names.Take(only.Name), method = definition.Alternatives.Count == 1 && !isBare ? $"On{own}" : $"On{own}{name}";
            rule.Cases.Add(new TypedCase(name, _methods.Take(method), rule.Type, null, only, [only]));
        }
        if (rest.Count > 0 || isBare)
        {
            string method = _methods.Take($"On{own}", $"On{own}Rule");
            rule.Cases.Add(new TypedCase(names.Take("Other"), method, rule.Type, null, null, ChildrenOf(rest, isBare, new Identifiers())));
        }
    }

    private bool IsUnit(AlternativeDefinition alternative) => alternative.Core switch
    {
        [RuleElement use] => !Model.Rules[use.Rule].IsInline,
        [TokenElement use] => Model.Tokens[use.Token].Name is not null,
        _ => false,
    };

    private List<TypedChild> ChildrenOf(IReadOnlyList<AlternativeDefinition> alternatives, bool isBare, Identifiers names)
    {
        Counts Count(ChildCounts counts) => ChildCounts.Either([.. alternatives.Select(counts.Of), isBare ? [] : null]) ?? [];
        Counts bySymbol = Count(_bySymbol), byField = Count(_byField);
        List<TypedChild> children = [];
        void Add(string name, string? field, string? symbol, int? rule, ChildCount count) =>
            children.Add(new TypedChild(names.Take(name, $"{name}Child"), field, symbol, rule, count));

        foreach (IGrouping<object, SymbolElement> group in bySymbol.Keys.GroupBy(child => (object?)child.Field ?? child))
        {
            SymbolElement first = group.First();
            string name = Identifiers.Pascal(first.Field ?? NameOf(first) ?? "");
            if (first.Field is { } field && (group.Count() > 1 || first is TokenElement))
            {
                Add(name, field, null, null, byField[new TokenElement(0) { Field = field }]);
                foreach (RuleElement use in group.OfType<RuleElement>())
                    Add($"{name}{Identifiers.Pascal(NameOf(use)!)}", field, NameOf(use), use.Rule, bySymbol[use]);
            }
            else if (NameOf(first) is { } symbol)
            {
                Add(name, first.Field, symbol, (first as RuleElement)?.Rule, bySymbol[first]);
            }
            else if (!Model.Dialect.IsScannerless && bySymbol[first] != new ChildCount(1, 1)
                && Model.Tokens[((TokenElement)first).Token] is { Literal: [var initial, ..] literal } token && char.IsLetter(initial))
            {
                Add($"{Identifiers.Pascal(literal)}Keyword", null, token.Display, null, bySymbol[first]);
            }
        }
        return children;
    }

    private string? NameOf(SymbolElement child) =>
        child is RuleElement use ? Model.Rules[use.Rule].Name : Model.Tokens[((TokenElement)child).Token].Name;
}
