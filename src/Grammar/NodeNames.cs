using System.Collections.Concurrent;

namespace Strands;

/// <summary>The names that strict look-ups accept. Each check gives its name back, and allocates nothing once it has passed.</summary>
internal sealed class NodeNames(Vocabulary vocabulary)
{
    private readonly ConcurrentDictionary<(string? Rule, string Name), bool> _passed = [];

    private ChildCounts? Counts => field ??= vocabulary.Model is { } model ? new ChildCounts(model) : null;

    public string OfNode(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (_passed.ContainsKey((null, name)))
            return name;
        vocabulary.Require(name, nameof(name));
        _passed[(null, name)] = true;
        return name;
    }

    /// <summary>A PEG has no model to ask, so any of its names passes.</summary>
    public string OfChild(NodeKind parent, string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        if (parent.IsToken)
            throw new ArgumentException($"A token has no children, so none is named '{name}'.", nameof(name));
        if (_passed.ContainsKey((parent.Symbol, name)) || vocabulary.Model is not { } model)
            return vocabulary.Model is null ? OfNode(name) : name;

        SymbolElement[] children = [.. model.Rules.First(rule => rule.Name == parent.Symbol).Alternatives
            .SelectMany(alternative => Counts!.Of(alternative)?.Keys.AsEnumerable() ?? [])];
        NodeKind[] kinds = [.. children.SelectMany(child => child is RuleElement { Rule: int rule }
            ? vocabulary.Kinds.AsSpan(vocabulary.FirstKinds[rule], model.Rules[rule].Alternatives.Count + 1).ToArray()
            : [vocabulary.Kinds[((TokenElement)child).Token]])];
        if (children.Any(child => child.Field == name) || kinds.Any(kind => kind.HasName(name)))
        {
            _passed[(parent.Symbol, name)] = true;
            return name;
        }
        IEnumerable<string?> names =
            [.. children.Select(child => child.Field), .. kinds.SelectMany(kind => new[] { kind.Symbol, kind.Label, kind.Spelling })];
        throw new ArgumentException(
            $"No '{parent.Symbol}' has a child named '{name}'{Vocabulary.Suggestion(name, names.OfType<string>().Distinct())}", nameof(
                name));
    }
}
