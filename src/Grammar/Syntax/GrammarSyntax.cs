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

    public List<NameSyntax> KeepEmpty { get; } = [];

    public Ranking? Ranking { get; set; }

    /// <summary>The names of the three tokens of <c>%indent</c>, which defines them.</summary>
    public NameSyntax[]? Layout { get; set; }

    /// <summary>Tokens that open and that close, in turn.</summary>
    public List<ExpressionSyntax> Brackets { get; } = [];

    public NameSyntax? Start { get; set; }

    public Dialect Dialect { get; init; } = Dialect.Own;

    /// <inheritdoc cref="GrammarModel.Modes"/>
    public IReadOnlyList<string> Modes { get; init; } = [""];

    /// <inheritdoc cref="GrammarModel.Code"/>
    public List<EmbeddedCode> Code { get; } = [];

    public XmlMarks? Xml { get; set; }

    /// <inheritdoc cref="GrammarModel.OtherStarts"/>
    public string[] OtherStarts { get; init; } = [];

    /// <summary>A reader passed over text that it could not read, so a name may have uses that are not recorded.</summary>
    public bool IsIncomplete { get; set; }

    /// <summary>The start of the text, for a problem with the grammar as a whole.</summary>
    public SourceSpan Place { get; init; }
}

internal sealed record RuleSyntax(NameSyntax Name, IReadOnlyList<AlternativeSyntax> Alternatives)
{
    /// <summary>Null to go by its name.</summary>
    public bool? IsInline { get; init; }
}

internal sealed record AlternativeSyntax(ExpressionSyntax Body)
{
    /// <summary>It is the first of the next looser level of precedence.</summary>
    public bool StartsLevel { get; init; }

    public string? Label { get; init; }

    public int? Rank { get; init; }

    public double? Weight { get; init; }

    public Associativity? Associativity { get; init; }
}

/// <summary>A named token. One with no body is supplied by the calling program, or made by <c>%indent</c>.</summary>
internal sealed record TokenSyntax(NameSyntax Name, ExpressionSyntax? Body, int Priority = 0)
{
    public double? Weight { get; init; }

    /// <summary>For a rule of a lexer that ignores the parser. It is a token whether or not a rule uses it.</summary>
    public LexerCommand? Command { get; init; }

    /// <summary>The name that becomes the command's type.</summary>
    public NameSyntax? Type { get; init; }

    /// <summary>The text, if such a rule is one literal.</summary>
    public string? Literal { get; init; }

    /// <summary>Its name is only that literal in quotes.</summary>
    public bool IsUnnamed { get; init; }
}
