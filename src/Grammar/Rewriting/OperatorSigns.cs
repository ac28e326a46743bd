namespace Strands;

/// <summary>
/// The tokens that stand for a rule's infix operators. After an operand, a precedence-climbing parser reads such a token as the
/// infix operator, and never as a prefix one that begins a juxtaposed operand: <c>a - b</c> is not <c>a (-b)</c>.
/// </summary>
internal sealed class OperatorSigns
{
    // Signs are found through so many groups and rules, which ends any cycle.
    private const int MaxDepth = 3;

    private readonly GrammarModel _model;
    private readonly HashSet<int> _infix = [];

    public OperatorSigns(GrammarModel model, int rule)
    {
        _model = model;
        foreach (AlternativeDefinition alternative in model.Rules[rule].Alternatives)
        {
            if (alternative.Core is [RuleElement left, Element sign, RuleElement right] && left.Rule == rule && right.Rule == rule)
                _infix.UnionWith(TokensOf(sign, depth: 0).OfType<TokenElement>().Select(token => token.Token));
        }
    }

    /// <summary>The tokens of a prefix operator's sign that are no infix signs; or null if the sign can stay as it is.</summary>
    public TokenElement[]? WithoutInfix(Element sign)
    {
        TokenElement?[] tokens = [.. TokensOf(sign, depth: 0)];
        TokenElement?[] others = Array.FindAll(tokens, token => token is null || !_infix.Contains(token.Token));

        // A sign that is a rule has a node, so it cannot be taken apart.
        bool isTokens = sign is GroupElement group && group.Alternatives.All(choice => choice is [TokenElement]);
        return others.Length == 0 || (isTokens && others.Length < tokens.Length) ? [.. others.OfType<TokenElement>()] : null;
    }

    /// <summary>The single tokens that an element matches, and a null for anything else.</summary>
    private IEnumerable<TokenElement?> TokensOf(Element element, int depth)
    {
        IEnumerable<IReadOnlyList<Element>>? choices = depth == MaxDepth ? null : element switch
        {
            GroupElement group => group.Alternatives,
            RuleElement rule => _model.Rules[rule.Rule].Alternatives.Select(alternative => alternative.Elements),
            _ => null,
        };
        return choices?.SelectMany(choice => choice is [Element only] ? TokensOf(only, depth + 1) : [null])
            ?? [element as TokenElement];
    }
}
