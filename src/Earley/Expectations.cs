using System.Runtime.InteropServices;

namespace Strands;

/// <summary>What a parse can read next.</summary>
/// <param name="tokens">The user's tokens, in rising order.</param>
/// <param name="canEnd">Whether the input may end.</param>
internal sealed class Expectation(TokenId[] tokens, bool canEnd)
{
    public TokenId[] Tokens { get; } = tokens;

    public bool CanEnd { get; } = canEnd;

    /// <summary>What is left of it once text has been skipped, if <c>%noskip</c> makes that less.</summary>
    public Expectation? AfterSkip { get; init; }

    public bool MaySkip => AfterSkip is null or { CanEnd: true } or { Tokens.Length: > 0 };

    /// <summary>The lexer's memo of the tokens that matter here. An expectation belongs to one recognizer, and so to one thread.</summary>
    public UInt128? Relevant { get; set; }

    /// <summary>The lexer's memo of the start of its automaton that has just these tokens; 0 until it has been asked for.</summary>
    public int LexerStart { get; set; }

    public bool Contains(TokenId token) => Tokens.AsSpan().BinarySearch(token) >= 0;
}

/// <summary>Works out what a recognizer expects, and remembers it for each set of symbols that its items wait for.</summary>
internal sealed class Expectations(RuleTables tables)
{
    private const int MaxRememberedInts = 1 << 22;

    private readonly Dictionary<int[], Expectation> _known = new(SequenceComparer.Instance);
    private readonly List<int> _symbols = [];
    private int _rememberedInts;

    /// <summary>Closes the recognizer's edge, since lookahead would hide some of the answer.</summary>
    public Expectation Of(Recognizer recognizer)
    {
        recognizer.CloseEdge();
        _symbols.Clear();
        foreach (PendingItem item in recognizer.Edge)
            _symbols.Add(tables.Dotted[item.Dotted].Next.Index);
        Span<int> symbols = CollectionsMarshal.AsSpan(_symbols);
        int distinct = Sorting.SortDistinct(symbols);

        if (_known.GetAlternateLookup<ReadOnlySpan<int>>().TryGetValue(symbols[..distinct], out Expectation? known))
            return known;
        if (_rememberedInts > MaxRememberedInts)
        {
            _known.Clear();
            _rememberedInts = 0;
        }
        int[] key = symbols[..distinct].ToArray();
        Expectation found = _known[key] = Find(tables, key);
        _rememberedInts += key.Length + found.Tokens.Length + 32;
        return found;
    }

    /// <summary>
    /// What can follow some dotted rules in any parse: what they wait for, and what may come after those that are complete.
    /// </summary>
    public static Expectation InAnyContext(RuleTables tables, IEnumerable<DottedId> items)
    {
        HashSet<int> awaited = [], completed = [];
        for (var open = new Stack<int>(items.Select(item => item.Index)); open.TryPop(out int index);)
        {
            DottedRule rule = tables.Dotted[new DottedId(index)];
            if (!rule.IsComplete)
                awaited.Add(rule.Next.Index);
            else if (completed.Add(rule.Lhs.Index))
                Array.ForEach(tables.Waiting[rule.Lhs], caller => open.Push(caller.Advanced.Index));
        }
        return Find(tables, [.. awaited]);
    }

    private static Expectation Find(RuleTables tables, int[] awaited)
    {
        HashSet<int> seen = [.. awaited];
        List<int> symbols = [.. awaited];
        for (int i = 0; i < symbols.Count; i++)
        {
            foreach (DottedId prediction in tables.Predictions[new SymbolId(symbols[i])])
            {
                if (seen.Add(tables.Dotted[prediction].Next.Index))
                    symbols.Add(tables.Dotted[prediction].Next.Index);
            }
        }
        int[] tokens = [.. symbols.FindAll(symbol => tables.IsUsersToken(new SymbolId(symbol)))];
        Array.Sort(tokens);
        TokenId[] ids = MemoryMarshal.Cast<int, TokenId>(tokens.AsSpan()).ToArray();
        bool canEnd = seen.Contains(tables.End.Index);
        return tokens.Length == 0 || tokens[^1] < tables.Model.Tokens.Count
            ? new Expectation(ids, canEnd)
            : new Expectation([.. ids.Select(token => tables.TokenOf(token.AsSymbol)).Distinct().Order()], canEnd)
            {
                AfterSkip = new Expectation(Array.FindAll(ids, token => token.Index < tables.Model.Tokens.Count), canEnd),
            };
    }
}
