namespace Strands.Peg;

/// <summary>The forms of a parsing expression. <c>p?</c> is a choice between <c>p</c> and the empty sequence.</summary>
internal enum PegForm
{
    /// <summary>A literal, a class or the dot.</summary>
    Terminal,
    Call,
    Sequence,
    Choice,
    ZeroOrMore,
    OneOrMore,
    And,
    Not,
}

/// <summary>A parsing expression, and what <see cref="PegAnalysis"/> has learnt of it. Nothing changes once its grammar is made.</summary>
internal sealed class PegExpression(int index, PegForm form, PegExpression[] items, SourceSpan place)
{
    public const int DefaultLevel = 1;

    /// <summary>Its place in <see cref="PegGrammar.Expressions"/>.</summary>
    public int Index { get; } = index;

    public PegForm Form { get; } = form;

    public PegExpression[] Items { get; } = items;

    public SourceSpan Place { get; } = place;

    /// <summary>For a terminal, what each of its characters may be. There is at least one.</summary>
    public CodePointSet[] Characters { get; init; } = [];

    /// <summary>For a terminal, its name in messages. For a call, the name of the rule.</summary>
    public string Text { get; init; } = "";

    /// <summary>For a call, its precedence level.</summary>
    public int Level { get; init; } = DefaultLevel;

    /// <summary>For a call, the rule.</summary>
    public PegRule Rule { get; set; } = null!;

    public FirstSet First { get; set; }

    /// <summary>True only if it matches at every position of every input.</summary>
    public bool NeverFails { get; set; }

    /// <summary>Two expressions have the same number if each may lead to the other with no input consumed.</summary>
    public int Cycle { get; set; }
}

internal sealed class PegRule(int index, string name, PegExpression body, SourceSpan place)
{
    /// <summary>Its place in <see cref="PegGrammar.Rules"/>, which is also the kind of its nodes.</summary>
    public int Index { get; } = index;

    public string Name { get; } = name;

    public PegExpression Body { get; } = body;

    public SourceSpan Place { get; } = place;

    public bool IsInline => Name[0] == '_';

    /// <summary>False only if it can never be called again at the position where it is running.</summary>
    public bool IsLeftRecursive { get; set; }

    /// <summary>Whether an alternative of this rule gives the same result whatever the rule's seed is.</summary>
    public bool IsBaseCase(PegExpression alternative) => alternative.Cycle != Body.Cycle;
}
