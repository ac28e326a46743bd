using System.Numerics;

namespace Strands;

/// <summary>How a symbol of the rewritten grammar shows in a tree.</summary>
internal enum SymbolRole : byte
{
    /// <summary>A leaf.</summary>
    Token,

    /// <summary>A use of one of the user's rules.</summary>
    Node,

    /// <summary>A group, a repetition, a piece of a long rule, or an inline rule: its children take its place.</summary>
    Hidden,
}

/// <param name="Role">How it shows in a tree.</param>
/// <param name="Rule">The user's rule that it stands for or was made for; -1 for tokens and the outermost symbol.</param>
internal sealed record Symbol(SymbolRole Role, int Rule)
{
    /// <summary>For a symbol that stands for a whole rule of the user's, what it leaves in a tree when it matches nothing.</summary>
    public EmptyMatch? Empty { get; init; }

    /// <summary>For a symbol that only tests the next token: the classes that pass.</summary>
    public BigInteger? Test { get; init; }

    /// <summary>It is a test, a mark or a predicate, so it has nothing but its <see cref="Empty"/>.</summary>
    public bool IsMarker { get; init; }

    /// <summary>
    /// The order of trees goes by marks or ranks of its own, which a finished subtree would not have.
    /// So the stack must leave it to Earley's algorithm.
    /// </summary>
    public bool NeedsMarks { get; init; }

    /// <summary>It is the first part of a long rule, and has a share in its <see cref="RuleOrigin.EmptyRank"/>.</summary>
    public bool HasRankedEmpties { get; init; }
}

/// <summary>
/// The symbols of a grammar under rewriting, and the account of its growth. The user's tokens keep their indexes,
/// and are followed by their <see cref="TouchingTokens">twins</see> if they have any, END, BEGIN and the nonterminals, the first of which
/// is the outermost: <c>Top ::= BEGIN start END</c>.
/// </summary>
internal sealed class Symbols
{
    private readonly List<Symbol> _symbols = [];
    private long _size;

    public Symbols(GrammarModel model)
    {
        Model = model;
        Vocabulary = Vocabulary.Of(model);
        Next = model.NextTests.Count > 0 ? new NextClasses(model) : null;
        End = model.Tokens.Count * (model.HasNoSkip ? 2 : 1);
        _symbols.AddRange(Enumerable.Repeat(new Symbol(SymbolRole.Token, -1), Top));
        _symbols.Add(new Symbol(SymbolRole.Hidden, -1));
    }

    public GrammarModel Model { get; }

    public Vocabulary Vocabulary { get; }

    /// <summary>Null if no rule tests the next token.</summary>
    public NextClasses? Next { get; }

    public int End { get; }

    public int Begin => End + 1;

    public int Top => End + 2;

    public int Count => _symbols.Count;

    public Symbol this[int symbol] => _symbols[symbol];

    public bool IsToken(int symbol) => symbol < Top;

    public Slot SlotOf(int symbol, SymbolElement use) => Slot.Of(symbol).Shifted(Vocabulary.ShiftOf(use));

    public void RequireMarks(int symbol) => _symbols[symbol] = _symbols[symbol] with { NeedsMarks = true };

    public int Add(Symbol symbol)
    {
        _symbols.Add(symbol);
        return _symbols.Count - 1;
    }

    /// <summary>Begins the account anew, for a rewrite whose output replaces its input.</summary>
    public void ResetSize() => _size = 0;

    public void Grow(int dottedRules, int forSymbol)
    {
        _size += dottedRules;
        if (_size > Model.Options.MaxRewrittenSize)
            throw Exceeded(LimitKind.RewrittenSize, forSymbol);
    }

    public LimitException Exceeded(LimitKind limit, int forSymbol) =>
        Model.Options.Exceeded(limit, Model.Rules[this[forSymbol].Rule is >= 0 and int rule ? rule : Model.Start].Place);
}
