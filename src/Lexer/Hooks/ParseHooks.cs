using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// The caller's code within a parse of text: tokens that it matches, and events at which it may supply a token. Give it to a parse
/// in its options, after which it cannot be changed. An event, or a matcher that is not pure, makes the parse sequential:
/// each is then called in the order of the input, on one thread at a time.
/// </summary>
public sealed class ParseHooks
{
    private HookTables? _tables;
    private ParseHooks? _onlyMatchers;

    /// <summary>Begins a set of hooks for a grammar.</summary>
    public ParseHooks(Grammar grammar) => Model = (grammar ?? throw new ArgumentNullException(nameof(grammar))).Model;

    private ParseHooks(GrammarModel model) => Model = model;

    /// <summary>
    /// A warning for each predicate and lexer action of an ANTLR grammar that has not been supplied, with what is assumed.
    /// </summary>
    public IReadOnlyList<Diagnostic> Warnings => [.. Model.Code.Where((_, index) => !Code.ContainsKey(index)).Select(code => code.Warning)];

    internal GrammarModel Model { get; }

    /// <summary>Whether all that it does is a function of the text.</summary>
    internal bool IsPure { get; private set; } = true;

    internal SortedDictionary<TokenId, Func<TextCursor, bool>> Matchers { get; private init; } = [];

    internal Dictionary<int, Action<ParseEvent>> Completions { get; } = [];

    internal Dictionary<TokenId, Action<ParseEvent>> Skips { get; } = [];

    /// <summary>By their index in the grammar's code. A predicate gives its answer, and an action anything.</summary>
    internal Dictionary<int, Func<CodeContext, bool>> Code { get; } = [];

    internal Action<ParseEvent>? Refusal { get; private set; }

    /// <summary>
    /// Sets the code that matches a <c>%token</c>. It is called only where the parser expects that token. It moves the cursor to the
    /// token's end and says true; its match wins against one of the grammar's that is no longer. If it reads past the text that has come,
    /// its answer is dropped and it is called again, so it should change nothing.
    /// </summary>
    /// <param name="token">The token's name.</param>
    /// <param name="matcher">The code.</param>
    /// <param name="isPure">
    /// Whether its answer depends only on the text that it reads. It may then be called on any thread, and at places that are no token's.
    /// </param>
    /// <exception cref="ArgumentException">The name is no <c>%token</c>, or has a matcher already.</exception>
    public ParseHooks Match(string token, Func<TextCursor, bool> matcher, bool isPure)
    {
        Change(matcher);
        TokenId id = TokenNamed(token);
        if (Model.Dialect.LexerIgnoresParser)
            throw new ArgumentException(
                "The lexer of an ANTLR grammar does not know what the parser expects. Supply its code.", nameof(token));
        if (Model[id].Pattern is not null || id == Model.Layout?.Indent || id == Model.Layout?.Dedent)
            throw new ArgumentException($"The grammar makes '{token}' itself. Declare a token to match with %token.", nameof(token));
        if (!Matchers.TryAdd(id, matcher))
            throw new ArgumentException($"'{token}' has a matcher already.", nameof(token));
        IsPure &= isPure;
        return this;
    }

    /// <summary>
    /// Adds a handler for each match of a rule that has a token, just after its last token is read. What follows is not known yet,
    /// so the match may be in no tree in the end. Inner matches come first.
    /// </summary>
    /// <exception cref="ArgumentException">The grammar has no such rule, or it is inline.</exception>
    public ParseHooks OnCompleted(string rule, Action<ParseEvent> handler)
    {
        Change(handler);
        ArgumentNullException.ThrowIfNull(rule);
        int index = Model.Rules.Select(definition => definition.IsInline ? null : definition.Name).ToList().IndexOf(rule);
        if (index < 0)
        {
            string advice = Vocabulary.Suggestion(rule, Model.Rules.Where(other => !other.IsInline).Select(other => other.Name));
            throw new ArgumentException($"The grammar has no rule '{rule}' with a node{advice}", nameof(rule));
        }
        Completions[index] = Completions.GetValueOrDefault(index) + handler;
        IsPure = false;
        return this;
    }

    /// <summary>Adds a handler for each match of a token that is skipped.</summary>
    /// <exception cref="ArgumentException"><c>%skip</c> does not name the token.</exception>
    public ParseHooks OnSkipped(string token, Action<ParseEvent> handler)
    {
        Change(handler);
        TokenId id = TokenNamed(token);
        if (!Model[id].IsSkipped || id == Model.Layout?.Newline)
            throw new ArgumentException($"'{token}' is not skipped.", nameof(token));
        Skips[id] = Skips.GetValueOrDefault(id) + handler;
        IsPure = false;
        return this;
    }

    /// <summary>
    /// Adds a handler for where the parser can use no token, or the input ends too soon. If it supplies a token, the same text is
    /// tried again. Otherwise the input is rejected.
    /// </summary>
    public ParseHooks OnRefused(Action<ParseEvent> handler)
    {
        Change(handler);
        Refusal += handler;
        IsPure = false;
        return this;
    }

    /// <summary>
    /// Supplies a predicate of an ANTLR grammar, <c>{text}?</c>, wherever it stands. It may be asked more than once at a place.
    /// </summary>
    /// <exception cref="ArgumentException">The grammar has no such predicate, or it has been supplied.</exception>
    public ParseHooks Predicate(string text, Func<CodeContext, bool> predicate)
    {
        Change(predicate);
        return Supply(text, isPredicate: true, predicate);
    }

    /// <summary>
    /// Supplies an action of an ANTLR lexer, <c>{text}</c>. It runs once a token has been matched, after that one's commands.
    /// </summary>
    /// <exception cref="ArgumentException">The grammar has no such action, or it has been supplied.</exception>
    public ParseHooks Action(string text, Action<CodeContext> action)
    {
        Change(action);
        return Supply(text, isPredicate: false, context =>
        {
            action(context);
            return true;
        });
    }

    internal bool HasRulePredicates(RuleTables tables) =>
        Code.Keys.Any(index => Model.Code[index].IsPredicate) && tables.Rules.Exists(rule => rule.Guards is not null);

    internal ParseHooks? OnlyMatchers() => Matchers.Count == 0 ? null : _onlyMatchers ??= new ParseHooks(Model) { Matchers = Matchers };

    internal TokenId TokenNamed(string token) => Model.TokenNamed(token, nameof(token));

    /// <exception cref="ArgumentException">The tables are those of another grammar.</exception>
    internal HookTables TablesFor(RuleTables tables) => tables.Model != Model
        ? throw new ArgumentException("The hooks were made for another grammar.")
        : LazyInitializer.EnsureInitialized(ref _tables, () => new HookTables(this, tables));

    private ParseHooks Supply(string text, bool isPredicate, Func<CodeContext, bool> code)
    {
        ArgumentNullException.ThrowIfNull(text);
        string wanted = EmbeddedCode.Normalize(text), what = isPredicate ? "predicate" : "lexer action";
        int index = Model.Code.ToList().FindIndex(known => known.IsPredicate == isPredicate && known.Text == wanted);
        if (index < 0)
        {
            string advice =
                Vocabulary.Suggestion(wanted, Model.Code.Where(known => known.IsPredicate == isPredicate).Select(known => known.Text));
            throw new ArgumentException($"The grammar has no {what} '{wanted}'{advice}", nameof(text));
        }
        if (!Code.TryAdd(index, code))
            throw new ArgumentException($"The {what} '{wanted}' has been supplied already.", nameof(text));
        IsPure = false;
        return this;
    }

    private void Change(Delegate code, [CallerArgumentExpression(nameof(code))] string? parameter = null)
    {
        ArgumentNullException.ThrowIfNull(code, parameter);
        if (_tables is not null)
            throw new InvalidOperationException("These hooks have been used by a parse, so they cannot be changed.");
    }
}
