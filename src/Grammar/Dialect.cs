namespace Strands;

/// <summary>
/// What a notation means by a grammar, where notations differ. These are the options of the engine that a reader can choose.
/// </summary>
internal sealed record Dialect
{
    public static Dialect Own { get; } = new();

    public static Dialect Abnf { get; } = new() { IsScannerless = true, NamesIgnoreCase = true, HasManyRoots = true };

    public static Dialect Antlr { get; } = new()
    {
        HasManyRoots = true,
        KeepsEmptyChildren = true,
        IsLeftToRight = true,
        LexerIgnoresParser = true,
    };

    public static Dialect InvisibleXml { get; } = new()
    {
        IsScannerless = true,
        HasManyRoots = true,
        KeepsEmptyChildren = true,
        CountsEveryDerivation = true,
    };

    /// <summary>Every token is one unnamed code point. Trees join neighbouring ones into one leaf.</summary>
    public bool IsScannerless { get; init; }

    public bool NamesIgnoreCase { get; init; }

    /// <summary>Any rule may be meant as a root, so none is unused.</summary>
    public bool HasManyRoots { get; init; }

    /// <summary>A rule that matches nothing has the nodes of its first way to do so. The order of trees is then not our own.</summary>
    public bool KeepsEmptyChildren { get; init; }

    /// <summary>The first tree takes the first choice that can succeed, from left to right: see <see cref="Decisions"/>.</summary>
    public bool IsLeftToRight { get; init; }

    /// <summary>The lexer takes the longest match of any token, and of those the one of the highest priority.</summary>
    public bool LexerIgnoresParser { get; init; }

    /// <summary>A cycle, a repeated empty match or an alternative written twice makes an input ambiguous, and is no mistake.</summary>
    public bool CountsEveryDerivation { get; init; }
}

/// <summary>
/// How Invisible XML's marks are kept in a tree. A node's field is <c>@name</c> for an attribute, <c>-</c> for what is left out, and
/// else the name of its element if that is not its rule's. An insertion is a rule that matches nothing, named <c>+text</c>.
/// </summary>
/// <param name="Root">What would be the field of the root.</param>
/// <param name="IsOtherVersion">The grammar asks for a version that is not known.</param>
internal sealed record XmlMarks(string? Root, bool IsOtherVersion)
{
    public const char Attribute = '@';
    public const string Deleted = "-";

    /// <summary>The field of a CR that is read as itself, and not as the end of a line.</summary>
    public const string CarriageReturn = "^";

    public const char Insertion = '+';
}
