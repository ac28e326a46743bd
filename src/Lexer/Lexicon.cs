using System.Text;

namespace Strands;

/// <summary>What a text means when the automaton accepts it.</summary>
/// <param name="Tiers">The tokens that it can be, best first. Those of one tier tie, and go to the parser together.</param>
/// <param name="IsSkipped">It can be skipped, if the parser can use none of the tiers.</param>
/// <param name="KeywordOwners">The tokens named by <c>%keywords</c> that match it, even if as a keyword.</param>
/// <param name="Mask">All the tokens that match it.</param>
internal sealed record Lexeme(int[][] Tiers, bool IsSkipped, int[] KeywordOwners, UInt128 Mask);

/// <summary>
/// The grammar's tokens: their automaton, and the rules that choose among them. A <em>mask</em> is a set of tokens in which
/// several may share a bit, so a test on masks can wrongly say yes, and never wrongly no.
/// </summary>
internal sealed class Lexicon
{
    private readonly IReadOnlyList<TokenDefinition> _tokens;
    private readonly Predicate<int> _isUsed;
    private readonly int[][] _owners;
    private readonly Lexeme?[] _lexemes;
    private readonly UInt128 _skipped;
    private UInt128[]? _ahead;

    public Lexicon(GrammarModel model, Predicate<int> isUsed)
    {
        _tokens = model.Tokens;
        _isUsed = isUsed;
        Dfa = Dfa.Build(_tokens, model.Options);
        Matcher = new Matcher(Dfa);
        _lexemes = new Lexeme[Dfa.AcceptSets.Length];
        _owners = new int[_tokens.Count][];
        for (int token = 0; token < _tokens.Count; token++)
        {
            _owners[token] = OwnersOf(token);
            HasKeywords |= _tokens[token].HasKeywords;
            _skipped |= _tokens[token].IsSkipped ? MaskOf(token) : 0;
        }
    }

    public Dfa Dfa { get; }

    public Matcher Matcher { get; }

    public bool HasKeywords { get; }

    public int Next(int state, int codePoint) => Dfa.Transitions[(state * Dfa.ClassCount) + Dfa.ClassOf(codePoint)];

    public Lexeme LexemeOf(int acceptSet) => _lexemes[acceptSet] ??= Describe(Dfa.AcceptSets[acceptSet]);

    /// <summary>
    /// The tokens whose matches matter to a parser that expects these: they, skipped text, and what could hide a keyword.
    /// </summary>
    public UInt128 Relevant(int[] expected)
    {
        UInt128 mask = _skipped;
        foreach (int token in expected)
        {
            mask |= MaskOf(token);
            foreach (int owner in _owners[token])
                mask |= MaskOf(owner);
        }
        return mask;
    }

    /// <summary>The tokens that more text could make match.</summary>
    public UInt128 Ahead(int state) => (_ahead ??= FindTokensAhead())[state];

    public bool CanBeHidden(int token) => _tokens[token].HasKeywords || _owners[token].Length > 0;

    /// <summary>Whether a longer match of these owners rules a token out: an owner and its keywords take only its longest match.</summary>
    public bool IsHiddenBy(int token, List<int> longerOwners) =>
        longerOwners.Count > 0 && (longerOwners.Contains(token) || _owners[token].Any(longerOwners.Contains));

    /// <summary>Exactly the tokens that more text could make match. This searches the automaton, so it is for errors only.</summary>
    public SortedSet<int> Completions(int state)
    {
        SortedSet<int> tokens = [];
        HashSet<int> seen = [Dfa.Dead];
        for (Stack<int> open = new([state]); open.TryPop(out state);)
        {
            foreach (int next in Dfa.Transitions.AsSpan(state * Dfa.ClassCount, Dfa.ClassCount))
            {
                if (!seen.Add(next))
                    continue;
                tokens.UnionWith(Dfa.AcceptSets[Dfa.AcceptSetOf[next]]);
                open.Push(next);
            }
        }
        return tokens;
    }

    /// <summary>A shift counts modulo 128, which is how tokens come to share a bit.</summary>
    private static UInt128 MaskOf(int token) => UInt128.One << token;

    private static UInt128 MaskOf(int[] tokens)
    {
        UInt128 mask = 0;
        foreach (int token in tokens)
            mask |= MaskOf(token);
        return mask;
    }

    /// <summary>The tokens of which this one is a keyword.</summary>
    private int[] OwnersOf(int token)
    {
        if (_tokens[token].Literal is not { } literal)
            return [];
        int state = Dfa.Start;
        foreach (Rune rune in literal.EnumerateRunes())
            state = Next(state, rune.Value);
        return Array.FindAll(Dfa.AcceptSets[Dfa.AcceptSetOf[state]], owner => owner != token && _tokens[owner].HasKeywords);
    }

    private Lexeme Describe(int[] matches)
    {
        bool IsUsable(int token) => _isUsed(token)
            && (_owners[token].Length == 0 || Array.Exists(_owners[token], owner => Array.IndexOf(matches, owner) >= 0))
            && !(_tokens[token].HasKeywords && Array.Exists(matches, keyword => Array.IndexOf(_owners[keyword], token) >= 0));
        long Strength(int token) => (2L * _tokens[token].Priority) + (_tokens[token].Literal is null ? 0 : 1);

        var tiers = new List<int[]>();
        for (int[] left = Array.FindAll(matches, IsUsable); left.Length > 0;)
        {
            long best = long.MinValue;
            foreach (int token in left)
                best = Math.Max(best, Strength(token));
            tiers.Add(Array.FindAll(left, token => Strength(token) == best));
            left = Array.FindAll(left, token => Strength(token) != best);
        }
        return new Lexeme(
            [.. tiers],
            Array.Exists(matches, token => _tokens[token].IsSkipped),
            Array.FindAll(matches, token => _tokens[token].HasKeywords),
            MaskOf(matches));
    }

    private UInt128[] FindTokensAhead()
    {
        var sources = new List<int>?[Dfa.StateCount];
        for (int state = Dfa.Start; state < Dfa.StateCount; state++)
        {
            foreach (int next in Dfa.Transitions.AsSpan(state * Dfa.ClassCount, Dfa.ClassCount))
            {
                if (next == Dfa.Dead)
                    continue;
                List<int> known = sources[next] ??= [];
                if (known.Count == 0 || known[^1] != state)
                    known.Add(state);
            }
        }

        var ahead = new UInt128[Dfa.StateCount];
        for (Stack<int> changed = new(Enumerable.Range(0, Dfa.StateCount)); changed.TryPop(out int state);)
        {
            UInt128 mask = ahead[state] | MaskOf(Dfa.AcceptSets[Dfa.AcceptSetOf[state]]);
            foreach (int source in sources[state] ?? [])
            {
                if ((mask & ~ahead[source]) == 0)
                    continue;
                ahead[source] |= mask;
                changed.Push(source);
            }
        }
        return ahead;
    }
}
