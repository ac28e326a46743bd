namespace Strands.Combinators;

/// <summary>
/// A parser of any context-free language, written in C#, that gives a value for each reading of its input. Left recursion,
/// cycles and ambiguity are all allowed. Once its rules are defined it is immutable, and any number of threads may share it.
/// </summary>
/// <typeparam name="T">The type of the values.</typeparam>
public sealed class Combinator<T>
{
    private ExpressionGraph? _graph;

    internal Combinator(Expression expression) => Expression = expression;

    internal Expression Expression { get; }

    internal ExpressionGraph Graph => _graph ??= new ExpressionGraph(Expression);

    /// <summary>Either. The readings of <paramref name="left"/> come first, and hide none of <paramref name="right"/>.</summary>
    public static Combinator<T> operator |(Combinator<T> left, Combinator<T> right)
    {
        ArgumentNullException.ThrowIfNull(left);
        ArgumentNullException.ThrowIfNull(right);
        return new(new ChoiceExpression(left.Expression, right.Expression));
    }

    /// <summary>This and then <paramref name="next"/>, with one value made of their two.</summary>
    public Combinator<TResult> Then<TNext, TResult>(Combinator<TNext> next, Func<T, TNext, TResult> combine)
    {
        ArgumentNullException.ThrowIfNull(next);
        ArgumentNullException.ThrowIfNull(combine);
        return new(new SequenceExpression(Expression, next.Expression, (left, right) => combine((T)left!, (TNext)right!)));
    }

    /// <summary><see cref="Then"/>, for a query with several <c>from</c> clauses. <paramref name="next"/> is called once, now.</summary>
    public Combinator<TResult> SelectMany<TNext, TResult>(
        Func<Combinator.NotYetParsed, Combinator<TNext>> next, Func<T, TNext, TResult> combine)
    {
        ArgumentNullException.ThrowIfNull(next);
        return Then(next(default), combine);
    }

    /// <summary>The same, with another value. <paramref name="map"/> runs only for the readings that are asked for.</summary>
    public Combinator<TResult> Select<TResult>(Func<T, TResult> map)
    {
        ArgumentNullException.ThrowIfNull(map);
        return new(new MapExpression(Expression, (value, _) => map((T)value!)));
    }

    /// <summary>The same, with the text that it matched as its value.</summary>
    public Combinator<string> Text() => new(new MapExpression(Expression, (_, text) => text.ToString()));

    /// <summary>This or nothing. Where it matches nothing, the value is <paramref name="absent"/>.</summary>
    public Combinator<T> Optional(T absent) => Repeat(0, 1).Select<T>(items => items.Count > 0 ? items[0] : absent);

    /// <summary>Any number of this. No empty match is repeated.</summary>
    public Combinator<IReadOnlyList<T>> ZeroOrMore() => Repeat(0, null);

    /// <summary>Any number of this, with a separator between.</summary>
    public Combinator<IReadOnlyList<T>> ZeroOrMore<TSeparator>(Combinator<TSeparator> separator) => OneOrMore(separator).Optional([]);

    /// <summary>At least one of this. No empty match is repeated.</summary>
    public Combinator<IReadOnlyList<T>> OneOrMore() => Repeat(1, null);

    /// <summary>At least one of this, with a separator between.</summary>
    public Combinator<IReadOnlyList<T>> OneOrMore<TSeparator>(Combinator<TSeparator> separator)
    {
        ArgumentNullException.ThrowIfNull(separator);
        return Then(separator.Then(this, (_, item) => item).ZeroOrMore(), IReadOnlyList<T> (first, rest) => [first, .. rest]);
    }

    /// <summary>A rule with this as its body. In the trees of <see cref="ToGrammar"/>, only rules have nodes.</summary>
    /// <exception cref="ArgumentException">The name is not letters, digits, <c>_</c> and inner <c>-</c>.</exception>
    public Combinator<T> Named(string name)
    {
        Combinator<T> rule = Combinator.Rule<T>(name);
        rule.Define(this);
        return rule;
    }

    /// <summary>Gives its body to a rule from <see cref="Combinator.Rule"/>.</summary>
    /// <exception cref="InvalidOperationException">This is not a rule, or it has a body already.</exception>
    public void Define(Combinator<T> body)
    {
        ArgumentNullException.ThrowIfNull(body);
        var rule = Expression as RuleExpression ?? throw new InvalidOperationException("Only a rule from Combinator.Rule can be defined.");
        rule.Define(body.Expression);
    }

    /// <summary>Matches the whole of a text, in at worst cubic time. No value is computed until it is asked for.</summary>
    /// <param name="text">The input.</param>
    /// <param name="options">The path, the limits and <see cref="ParseOptions.BuildForest"/> apply; the rest is ignored.</param>
    /// <param name="cancellationToken">Stops the parse, and the search for its readings.</param>
    /// <exception cref="InvalidOperationException">A rule has not been defined.</exception>
    /// <exception cref="LimitException">A limit of <paramref name="options"/> is reached.</exception>
    public CombinatorResult<T> Parse(string text, ParseOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(text);
        options = ParseOptions.WithoutRecovery(options, "A combinator");
        Budget budget = options.NewBudget(cancellationToken);
        var parse = new MemoizedParse(Graph, text, budget, options.BuildForest);
        if (parse.Run() is not { } whole)
            return new(FarthestFailure.Explain(Graph, text, parse.Farthest, options.Path, budget));
        return new(options.BuildForest ? ReadingWalker.Values(whole, text, options, cancellationToken).Select(value => (T)value!) : null);
    }

    /// <summary>
    /// A grammar of exactly the same language, for a <see cref="Parser"/> to give its forest or parse it in strands.
    /// It has no lexer and no values. If this is not a rule, the start rule is named <c>start</c>.
    /// </summary>
    /// <exception cref="InvalidOperationException">A rule has not been defined, or two have the same name.</exception>
    /// <exception cref="GrammarException">The language is empty.</exception>
    /// <exception cref="LimitException">The grammar passes a limit of <paramref name="options"/>.</exception>
    public Grammar ToGrammar(GrammarOptions? options = null) => GrammarConversion.Convert(Graph, options ?? GrammarOptions.Default);

    private Combinator<IReadOnlyList<T>> Repeat(int min, int? max) => new(new RepeatExpression(Expression, min, max, () => new List<T>()));
}
