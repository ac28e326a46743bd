using System.Text;

namespace Strands;

/// <summary>
/// Finds tokens that do not match what they seem to. The grammar is sound, so only a check reports them. Each search is bounded,
/// and each warning has an example.
/// </summary>
internal sealed class TokenTraps(CompiledGrammar grammar)
{
    private const int MaxStates = 2000;
    private const string Letters = "xaeXA";

    private readonly GrammarProblems _problems = new();
    private readonly GrammarModel _model = grammar.Model;
    private readonly Lexicon _lexicon = grammar.Lexicon;

    private IEnumerable<TokenId> Tokens => Enumerable.Range(0, _model.Tokens.Count).Select(index => new TokenId(index));

    public static IEnumerable<Diagnostic> Find(CompiledGrammar grammar)
    {
        var traps = new TokenTraps(grammar);
        if (grammar.Model.Dialect != Dialect.Own)
            return [];
        traps.FindHidden();
        traps.FindEaten();
        traps.FindVainTests();
        traps.FindLineBreaks();
        foreach (TokenId token in grammar.Model.Tokens.Any(token => token.IsSkipped) ? traps.Tokens.Where(grammar.Tables.IsRead) : [])
            traps.FindUnbounded(token);
        return traps._problems.SortedByPlace();
    }

    /// <summary>The states of an automaton that short texts lead to, by way of states that pass a test.</summary>
    private static IEnumerable<(DfaState State, string Text)> Explore(Dfa dfa, Func<DfaState, bool> goesOn)
    {
        Rune[] samples = [.. dfa.Alphabet.Samples().Where(Rune.IsValid).Order().Select(codePoint => new Rune(codePoint))];
        HashSet<DfaState> seen = [DfaState.Dead];
        for (Queue<(DfaState State, string Text)> open = new([(dfa.Start(DfaState.NoCharacter), "")]); open.TryDequeue(out var next);)
        {
            yield return next;
            foreach (Rune sample in goesOn(next.State) ? samples : [])
            {
                if (seen.Count < MaxStates && dfa.Move(next.State, sample.Value).Next is var state && seen.Add(state))
                    open.Enqueue((state, next.Text + sample));
            }
        }
    }

    /// <summary>A literal beats a pattern of the same text, though the parser could have used both.</summary>
    private void FindHidden()
    {
        List<(TokenId Literal, TokenId Hidden)> pairs = [..
            from literal in Tokens
            where _model[literal].Literal is not null && grammar.Tables.IsRead(literal)
            from other in _lexicon.LexemeOf(_model[literal].Literal!).Tiers.SkipWhile(tier => !tier.Contains(literal)).Skip(1)
                .SelectMany(tier => tier)
            where _model[other].Priority == _model[literal].Priority
            select (literal, other)];
        foreach ((Expectation expected, TokenId[] before) in pairs.Count == 0 ? [] : SamplePrefixes.Of(grammar.Earley))
        {
            IEnumerable<(TokenId Literal, TokenId Hidden)> found =
                pairs.FindAll(pair => expected.Contains(pair.Literal) && expected.Contains(pair.Hidden)).DistinctBy(pair => pair.Literal);
            foreach ((TokenId literal, TokenId hidden) in found)
            {
                string place = before.Length == 0 ? "at the start" : $"after {string.Join(' ', before.TakeLast(4).Select(NameOf))}";
                string text = _model[literal].Literal!;
                _problems.Warn(
                    $"{NameOf(literal)} hides {NameOf(hidden)} where both can stand, as {place}",
                    _model[literal].Place,
                    $"a literal beats a pattern, so {DisplayText.Quote(text)} is never read as {NameOf(hidden)} there: "
                    + "write it as a pattern to get both readings, or reserve it with %keywords");
                pairs.RemoveAll(pair => pair.Literal == literal);
            }
            if (pairs.Count == 0)
                break;
        }
    }

    /// <summary>A token ends in a word, and a name may follow it with nothing between.</summary>
    private void FindUnbounded(TokenId token)
    {
        TokenDefinition definition = _model[token];
        if (definition.Pattern is not { MaxLength: < Pattern.Unbounded } || definition.HasKeywords)
            return;
        IEnumerable<string> texts = definition.Literal is { } literal
            ? [literal, literal.ToUpperInvariant()]
            : Explore(new Dfa([definition], _model.Options), _ => true).Select(found => found.Text);
        TokenId[]? names = null;
        foreach (string text in texts.Where(text => text is [.., var first, var last] && char.IsLetter(first) && char.IsLetter(last)))
        {
            DfaState state = text.EnumerateRunes()
                .Aggregate(_lexicon.Dfa.Start(DfaState.NoCharacter), (from, rune) => _lexicon.Dfa.Move(from, rune.Value).Next);
            foreach (char letter in Letters)
            {
                DfaMove move = _lexicon.Dfa.Move(state, letter);
                if (!move.Matches.Tokens.Contains(token) || move.Next.Matches.Tokens.Any(_lexicon.OwnersOf(token).Append(token).Contains))
                    continue;
                names ??= [.. TokenNeighbours.After(grammar.Tables, [token], orAtStart: false).Where(next => _model[next].Literal is null)];
                if (_lexicon.LexemeOf($"{letter}{letter}").Matches.Intersect(names).ToArray() is not [TokenId name, ..])
                    continue;
                string example = DisplayText.Quote($"{text}{letter}{letter}");
                _problems.Warn(
                    $"{NameOf(token)} has no boundary, so {example} can be read as it and then {NameOf(name)}",
                    definition.Place,
                    @"end it with /\b/ in a token, or write it as a literal that a token of %keywords matches");
                return;
            }
        }
    }

    /// <summary>Skipped text begins as a token does, and then takes a longer match.</summary>
    private void FindEaten()
    {
        bool IsSkipped(TokenId token) => _model[token].IsSkipped && token != _model.Layout?.Newline;
        Dfa dfa = _lexicon.Dfa;
        int[] samples = dfa.Alphabet.Samples();
        HashSet<TokenId> reported = [];
        foreach ((DfaState state, string text) in Explore(dfa, state => state.Ahead.Any(IsSkipped)))
        {
            // An operator that only begins a comment, as '/' does, is no trap.
            bool ties = state.Matches.Tokens.Any(IsSkipped);
            foreach (TokenId token in state.Matches.Tokens.Where(
                token => !IsSkipped(token) && grammar.Tables.Waiting[token.AsSymbol].Length > 0))
            {
                TokenId[] eaters = [.. samples.Select(sample => dfa.Move(state, sample).Next)
                    .Select(next => next.Ahead.Concat(next.Matches.Tokens)).Where(live => !live.Contains(token))
                    .SelectMany(live => live.Where(IsSkipped))];
                if (eaters.Length > 0 && (ties || (text.Length > 1 && state.Ahead.Contains(token))) && reported.Add(token))
                {
                    _problems.Warn(
                        $"skipped text can eat {NameOf(token)}: {NameOf(eaters[0])} may go on after {DisplayText.Quote(text)}",
                        _model[token].Place,
                        "the longer match wins: name the token's rule in %noskip, or leave those characters out of %skip");
                }
            }
        }
    }

    private void FindLineBreaks()
    {
        foreach (TokenDefinition token in _model.Tokens.Where(
            token => _model.Layout is not null && token.Literal is "\n" or "\r\n" or "\r"))
            _problems.Warn($"%indent reads a line break as {NameOf(_model.Layout!.Newline)}, never as {token.Display}", token.Place);
    }

    private void FindVainTests()
    {
        IEnumerable<int> tested = _model.NextTests.SelectMany(test => test.Tokens).Where(token => token != NextElement.EndOfInput);
        foreach (TokenDefinition token in tested.Distinct().Select(token => _model.Tokens[token]).Where(token => !token.IsInRule))
            _problems.Warn(
                $"no rule reads {token.Display}, so !{token.Display} always holds", token.Place, "to test the text, use (?!…) in a token");
        foreach (AlternativeDefinition way in _model.Rules.SelectMany(rule => rule.Alternatives))
        {
            foreach ((Element first, Element second) in way.Elements.Zip(way.Elements.Skip(1)))
            {
                if (first is NextElement { IsNegated: true } test && second is TokenElement next)
                    FindReadAsNext(test, new TokenId(next.Token), way.Place);
            }
        }
    }

    /// <summary>The lexer gives a literal only where a rule can read it, and a test is no such rule.</summary>
    private void FindReadAsNext(NextElement test, TokenId next, SourceSpan place)
    {
        foreach (TokenId token in test.Tokens.Where(token => token != NextElement.EndOfInput).Select(token => new TokenId(token)))
        {
            if (_model[token] is { IsInRule: true, Literal: { } text }
                && _lexicon.LexemeOf(text).Tiers.Skip(1).Any(tier => tier.Contains(next)))
            {
                _problems.Warn(
                    $"!{NameOf(token)} does not keep {DisplayText.Quote(text)} from being read as {NameOf(next)}",
                    place,
                    "reserve it with %keywords, or use (?!…) in a token");
            }
        }
    }

    private string NameOf(TokenId token) => _model[token].Display;
}
