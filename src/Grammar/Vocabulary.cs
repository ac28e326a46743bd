namespace Strands;

/// <summary>What the nodes made by one token or one alternative have in common.</summary>
/// <param name="Symbol">The name of the rule or token; null for an unnamed token.</param>
/// <param name="Place">Where the grammar says so.</param>
internal sealed record NodeKind(string? Symbol, SourceSpan Place)
{
    public string? Label { get; init; }

    public int Rank { get; init; }

    public double Weight { get; init; } = 1;

    /// <summary>
    /// For an alternative: whether it is just one rule or token, or is the kind of an empty match that no alternative shows.
    /// </summary>
    public bool IsUnit { get; init; }

    /// <summary>Its name as a child. Such a kind is a copy of one that has none.</summary>
    public string? Field { get; init; }

    /// <summary>How far it is from that one.</summary>
    public int Shift { get; init; }

    /// <summary>For a copy that stands for an empty match with children: their kinds, and the kind that it is a copy of.</summary>
    public (int[] Children, int Plain)? EmptyTree { get; init; }

    public bool IsToken { get; init; }

    /// <summary>The token of text that a repair has removed.</summary>
    public bool IsError { get; init; }

    /// <summary>The rule's children take its place, so that it has a node only as the root.</summary>
    public bool IsInline { get; init; }

    /// <summary>The text of a literal token.</summary>
    public string? Literal { get; init; }

    /// <summary>For an unnamed literal, how the grammar writes it, as <c>'+'</c>.</summary>
    public string? Spelling { get; init; }

    /// <summary>For an unnamed literal, its text, unless that is also the name of something else.</summary>
    public string? BareName { get; init; }

    /// <summary>A token that no rule uses, so that it is in no tree.</summary>
    public bool IsUnused { get; init; }

    public bool CanBeInTree => !IsInline && !IsUnused;

    /// <summary>Whether a name picks it out: its symbol, its label, <c>symbol:label</c>, or a name of a literal.</summary>
    public bool HasName(string name) => Symbol is null
        ? Spelling == name || BareName == name
        : Symbol == name || Label == name
            || (Label is not null && name.Length == Symbol.Length + 1 + Label.Length && name[Symbol.Length] == ':'
            && name.StartsWith(Symbol, StringComparison.Ordinal) && name.EndsWith(Label, StringComparison.Ordinal));

    public override string ToString() => Label is null ? Symbol ?? "" : $"{Symbol}:{Label}";
}

/// <summary>Every kind of node that a grammar's trees can hold. Trees and forests store indexes into it.</summary>
internal sealed class Vocabulary(NodeKind[] kinds, bool joinsTokens)
{
    private Dictionary<(int FirstKind, string Field), int>? _shifts;

    // While a grammar is rewritten: the kinds that have been added, and the number of each by its plain kind and its children.
    private readonly List<NodeKind> _added = [];
    private Dictionary<int[], int>? _emptyTrees;

    public NodeKind[] Kinds { get; private set; } = kinds;

    /// <summary>Whether some kind has an <see cref="NodeKind.EmptyTree"/>.</summary>
    public bool HasEmptyTrees => _emptyTrees is not null;

    public NodeNames Names => field ??= new NodeNames(this);

    public NameNumbers NameNumbers => field ??= new NameNumbers(Kinds);

    /// <summary>Null for a PEG.</summary>
    public GrammarModel? Model { get; private init; }

    /// <summary>For the trees of Invisible XML.</summary>
    public XmlMarks? Xml { get; private init; }

    /// <summary>The first kind that has a field, or else the number of kinds.</summary>
    public int FirstWithField { get; private init; } = kinds.Length;

    /// <summary>The kind of removed text.</summary>
    public int ErrorKind => FirstWithField - 1;

    public bool HasFields => _shifts is not null;

    /// <summary>For each rule, its first kind.</summary>
    public int[] FirstKinds { get; private init; } = [];

    /// <summary>Neighbouring tokens make one leaf, since each is a single character.</summary>
    public bool JoinsTokens { get; } = joinsTokens;

    /// <summary>
    /// The tokens come first, each at its own index. Then, for each rule, its alternatives and one kind with no label. After the kind of
    /// errors come copies of those, for each field that a token or rule is used as. So a child gets its field by a <em>shift</em>: a number
    /// added to its kind.
    /// </summary>
    public static Vocabulary Of(GrammarModel model)
    {
        var kinds = new List<NodeKind>();
        foreach (TokenDefinition token in model.Tokens)
        {
            kinds.Add(new NodeKind(token.Name, token.Place)
            {
                IsToken = true,
                IsUnused = !token.IsInRule,
                Weight = token.Weight,
                Literal = token.Literal,
                Spelling = token.Name is null && token.Literal is not null ? token.Display : null,
            });
        }
        List<int> firstKinds = [];
        foreach (RuleDefinition rule in model.Rules)
        {
            firstKinds.Add(kinds.Count);
            foreach (AlternativeDefinition alternative in rule.Alternatives)
            {
                kinds.Add(new NodeKind(rule.Name, alternative.Place)
                {
                    Label = alternative.Label,
                    IsInline = rule.IsInline,
                    Rank = alternative.Rank,
                    Weight = alternative.Weight,
                    IsUnit = alternative.Core is [SymbolElement],
                });
            }
            kinds.Add(new NodeKind(rule.Name, rule.Place) { IsInline = rule.IsInline, IsUnit = true });
        }
        HashSet<string?> names = [];
        foreach (NodeKind kind in kinds)
            names.UnionWith([kind.Symbol, kind.Label, kind.Spelling, kind.ToString()]);
        for (int token = 0; token < model.Tokens.Count; token++)
        {
            if (kinds[token] is { Spelling: not null, Literal: var text } && !names.Contains(text))
                kinds[token] = kinds[token] with { BareName = text };
        }
        kinds.Add(new NodeKind(null, default) { IsToken = true, IsError = true });
        int firstWithField = kinds.Count;
        Dictionary<(int, string), int>? shifts = null;
        foreach (SymbolElement use in model.Fields)
        {
            int first = use is RuleElement rule ? firstKinds[rule.Rule] : ((TokenElement)use).Token;
            int count = use is RuleElement { Rule: int index } ? model.Rules[index].Alternatives.Count + 1 : 1;
            if (kinds.Count + count > model.Options.MaxRewrittenSize)
                throw model.Options.Exceeded(LimitKind.RewrittenSize, kinds[first].Place);
            int shift = (shifts ??= [])[(first, use.Field!)] = kinds.Count - first;
            kinds.AddRange(kinds[first..(first + count)].ConvertAll(kind => kind with { Field = use.Field, Shift = shift }));
        }
        return new Vocabulary([.. kinds], model.Dialect.IsScannerless)
        {
            Model = model,
            Xml = model.Xml,
            FirstKinds = [.. firstKinds],
            FirstWithField = firstWithField,
            _shifts = shifts,
        };
    }

    /// <summary>The kind of a node that matches nothing, and has these children. It is among the kinds after <see cref="Seal"/>.</summary>
    public int WithChildren(int kind, int[] children)
    {
        if (children.Length == 0)
            return kind;
        int[] key = [kind, .. children];
        if ((_emptyTrees ??= new(SequenceComparer.Instance)).TryAdd(key, Kinds.Length + _added.Count))
            _added.Add(Kinds[kind] with { EmptyTree = (children, kind), Shift = 0 });
        return _emptyTrees[key];
    }

    /// <summary>A kind, perhaps one that was added, with a field.</summary>
    public int Shifted(int kind, int shift) =>
        kind >= Kinds.Length && _added[kind - Kinds.Length].EmptyTree is var (children, plain)
            ? WithChildren(plain + shift, children)
            : kind + shift;

    public void Seal()
    {
        Kinds = _added.Count == 0 ? Kinds : [.. Kinds, .. _added];
        _added.Clear();
    }

    /// <summary>Whether two neighbouring leaves make one, in a grammar that joins tokens.</summary>
    public bool CanJoin(int left, int right) => Kinds[left].IsToken && Kinds[right].IsToken && Kinds[left].Field == Kinds[right].Field;

    public int ShiftOf(SymbolElement use) =>
        use.Field is null ? 0 : _shifts![(use is RuleElement rule ? FirstKinds[rule.Rule] : ((TokenElement)use).Token, use.Field)];

    /// <summary>Refuses a name that no node in a tree can have.</summary>
    public void Require(string name, string parameter)
    {
        NodeKind[] named = Array.FindAll(Kinds, kind => kind.HasName(name));
        if (Array.Exists(named, kind => kind.CanBeInTree))
            return;
        IEnumerable<string> names = Kinds.Where(kind => kind.CanBeInTree)
            .SelectMany(kind => new[] { kind.Symbol, kind.Label }).OfType<string>().Distinct();
        throw new ArgumentException(
            named.Length > 0
                ? $"'{name}' leaves no node in a tree, since {(named[0].IsInline ? "its rule is inline" : "no rule uses it")}."
                : $"The grammar has nothing named '{name}'{Suggestion(name, names)}",
            parameter);
    }

    /// <summary>The end of a sentence about an unknown name.</summary>
    public static string Suggestion(string name, IEnumerable<string> names) =>
        Spelling.Suggest(name, names) is { } advice ? $": {advice}" : ".";
}
