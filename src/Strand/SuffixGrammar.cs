namespace Strands;

/// <summary>
/// The reverse nucleotides that a suffix parse starts from. With all of them, it accepts every suffix of the language, so it can be
/// wound to anything. With those whose nucleobases one prefix offers, it does less work and fits that prefix.
/// </summary>
internal sealed class SuffixGrammar
{
    // Null for the whole suffix grammar.
    private readonly HashSet<Nucleotide>? _subset;

    private SuffixGrammar(RuleTables tables, IEnumerable<Nucleotide> nucleotides, bool isWhole)
    {
        _subset = isWhole ? null : [.. nucleotides];
        var atSplit = new List<DottedId>();
        var inPast = new Table<SymbolId, List<DottedId>?>(tables.SymbolCount);
        foreach (Nucleotide nucleotide in _subset ?? nucleotides)
        {
            DottedRule rule = tables.Dotted[nucleotide.Dotted];
            if (nucleotide.IsIntra)
                (inPast[rule.Next] ??= []).Add(nucleotide.Dotted);
            else if (rule.Dot > 0)
                atSplit.Add(nucleotide.Dotted);
        }
        AtSplit = [.. atSplit];
        WaitingInPast = new(Array.ConvertAll(inPast.Items, rules => rules?.ToArray() ?? []));
    }

    /// <summary>The inter-nucleotides that are medial. Those that are predictions follow from them, by the ordinary predictor.</summary>
    public DottedId[] AtSplit { get; }

    /// <summary>The intra-nucleotides, by the symbol that they split. Predictions are among them: left recursion needs them.</summary>
    public Table<SymbolId, DottedId[]> WaitingInPast { get; }

    public bool IsWhole => _subset is null;

    public bool IsInitial { get; private init; }

    /// <summary>Null for the whole.</summary>
    public HashSet<Nucleotide>? Subset => _subset;

    public static SuffixGrammar Of(RuleTables tables, IEnumerable<Nucleotide> subset) => new(tables, subset, isWhole: false);

    public static SuffixGrammar Whole(RuleTables tables) => new(tables, Nucleotide.AllOf(tables), isWhole: true);

    /// <summary>For a suffix of nothing: the start of the input.</summary>
    public static SuffixGrammar Initial(RuleTables tables) =>
        new(tables, tables.Starts[tables.Begin].Select(rule => new Nucleotide(rule.Dotted, IsIntra: false)), isWhole: false)
        {
            IsInitial =
            true
        };

    /// <summary>For a suffix of what a recognizer has read from the start of the input.</summary>
    public static SuffixGrammar After(Recognizer prefix) => Of(prefix.Grammar.Tables, OfferedBy(prefix));

    /// <summary>Whether it has a partner for every forward nucleotide of a prefix.</summary>
    public bool Fits(Recognizer prefix) => _subset is null || _subset.IsSupersetOf(OfferedBy(prefix));

    public void Seed(Recognizer recognizer, Bocage bocage, Budget budget, Tuning tuning, long position) =>
        recognizer.StartBlind(bocage, budget, tuning, position, AtSplit, WaitingInPast);

    private static List<Nucleotide> OfferedBy(Recognizer prefix)
    {
        List<LivePrediction> predictions = [];
        prefix.CloseEdge();
        prefix.Collect(predictions);
        List<Nucleotide> offered = predictions.ConvertAll(prediction => new Nucleotide(prediction.Dotted, IsIntra: true));
        foreach (WaitingItem item in prefix.Chart.Items.Span)
            offered.Add(new Nucleotide(item.Dotted, IsIntra: true));
        foreach (PendingItem item in prefix.Edge)
            offered.Add(new Nucleotide(item.Dotted, IsIntra: false));
        return offered;
    }
}
