using System.Runtime.InteropServices;

namespace Strands;

/// <summary>What a parse can read next.</summary>
/// <param name="tokens">The user's tokens, in rising order.</param>
/// <param name="canEnd">Whether the input may end.</param>
/// <param name="relevant">As <see cref="Lexicon.Relevant"/>.</param>
internal sealed class Expectation(int[] tokens, bool canEnd, UInt128 relevant)
{
    public int[] Tokens { get; } = tokens;

    public bool CanEnd { get; } = canEnd;

    public UInt128 Relevant { get; } = relevant;

    public bool Contains(int token) => Array.BinarySearch(Tokens, token) >= 0;
}

/// <summary>Works out what a recognizer expects, and remembers it for each set of symbols that its items wait for.</summary>
internal sealed class Expectations(EarleyGrammar grammar)
{
    private const int MaxRememberedInts = 1 << 22;

    private readonly Dictionary<int[], Expectation> _known = new(SequenceComparer.Instance);
    private readonly List<int> _symbols = [];
    private int _rememberedInts;

    /// <summary>Settles the recognizer, since lookahead would hide some of the answer.</summary>
    public Expectation Of(Recognizer recognizer)
    {
        recognizer.Settle();
        _symbols.Clear();
        foreach (PendingItem item in recognizer.Edge)
            _symbols.Add(grammar.Tables.Dotted[item.Dotted].Next);
        _symbols.Sort();
        Span<int> symbols = CollectionsMarshal.AsSpan(_symbols);
        int distinct = 0;
        foreach (int symbol in symbols)
        {
            if (distinct == 0 || symbols[distinct - 1] != symbol)
                symbols[distinct++] = symbol;
        }

        if (_known.GetAlternateLookup<ReadOnlySpan<int>>().TryGetValue(symbols[..distinct], out Expectation? known))
            return known;
        if (_rememberedInts > MaxRememberedInts)
        {
            _known.Clear();
            _rememberedInts = 0;
        }
        int[] key = symbols[..distinct].ToArray();
        Expectation found = _known[key] = Find(key);
        _rememberedInts += key.Length + found.Tokens.Length + 32;
        return found;
    }

    private Expectation Find(int[] awaited)
    {
        RuleTables tables = grammar.Tables;
        HashSet<int> seen = [.. awaited];
        List<int> symbols = [.. awaited];
        for (int i = 0; i < symbols.Count; i++)
        {
            foreach (int prediction in tables.Predictions[symbols[i]])
            {
                if (seen.Add(tables.Dotted[prediction].Next))
                    symbols.Add(tables.Dotted[prediction].Next);
            }
        }
        int[] tokens = [.. symbols.FindAll(symbol => symbol < tables.Symbols.End)];
        Array.Sort(tokens);
        return new Expectation(tokens, seen.Contains(tables.Symbols.End), grammar.Lexicon.Relevant(tokens));
    }
}
