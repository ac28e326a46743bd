namespace Strands;

/// <summary>What a reader or the builder hands to <see cref="GrammarResolver"/>: definitions in order, with names still as text.</summary>
internal sealed class GrammarSyntax
{
    /// <summary>Definitions of one name add up.</summary>
    public List<RuleSyntax> Rules { get; } = [];

    public List<TokenSyntax> Tokens { get; } = [];

    /// <summary>Each is a name, a literal or a pattern.</summary>
    public List<ExpressionSyntax> Skipped { get; } = [];

    public List<NameSyntax> Keywords { get; } = [];

    public List<NameSyntax> NoSkip { get; } = [];

    /// <summary>The names of the three tokens of <c>%indent</c>, which defines them.</summary>
    public NameSyntax[]? Layout { get; set; }

    /// <summary>Tokens that open and that close, in turn.</summary>
    public List<ExpressionSyntax> Brackets { get; } = [];

    public NameSyntax? Start { get; set; }

    /// <summary>Names ignore case, each token is one code point, and any rule may be meant as a root.</summary>
    public bool IsAbnf { get; init; }

    /// <summary>A reader passed over text that it could not read, so a name may have uses that are not recorded.</summary>
    public bool IsIncomplete { get; set; }

    /// <summary>The start of the text, for a problem with the grammar as a whole.</summary>
    public SourceSpan Place { get; init; }
}

internal sealed record RuleSyntax(NameSyntax Name, IReadOnlyList<AlternativeSyntax> Alternatives);

internal sealed record AlternativeSyntax(ExpressionSyntax Body)
{
    /// <summary>It is the first of the next looser level of precedence.</summary>
    public bool StartsLevel { get; init; }

    public string? Label { get; init; }

    public int? Rank { get; init; }

    public Associativity? Associativity { get; init; }
}

/// <summary>A named token. One with no body is supplied by the calling program, or made by <c>%indent</c>.</summary>
internal sealed record TokenSyntax(NameSyntax Name, ExpressionSyntax? Body, int Priority = 0);
