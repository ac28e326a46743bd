namespace Strands;

/// <summary>A grammar with its suffix grammars, which are made when a strand first needs them.</summary>
internal sealed class StrandGrammar(GrammarModel model) : CompiledGrammar(model)
{
    private SuffixGrammar? _whole;
    private SuffixGrammar? _initial;

    public SmallParse.Pool SmallParses => field ??= new(this);

    public SuffixGrammar Whole => _whole ?? LazyInitializer.EnsureInitialized(ref _whole, () => SuffixGrammar.Whole(Tables));

    public SuffixGrammar Initial => _initial ?? LazyInitializer.EnsureInitialized(ref _initial, () => SuffixGrammar.Initial(Tables));
}
