using System.CommandLine;

namespace Strands.Cli;

/// <summary>The part of every command that names the grammar, and says how to read it.</summary>
internal sealed class GrammarArguments
{
    private readonly Argument<string> _path = new("GRAMMAR") { Description = "A grammar file: .ebnf, .abnf, .g4, .ixml or .peg" };
    private readonly ValueOption _start = new("--start", "RULE", "The rule that a whole input must match");
    private readonly ValueOption _encoding = new("--grammar-encoding", "NAME", "The grammar's encoding. Default: by its mark, else UTF-8");
    private readonly ValueOption _size = new("--max-grammar-size", "N", "The most symbols in the grammar");
    private readonly ValueOption _nesting = new("--max-nesting", "N", "The greatest depth of groups in the grammar");
    private readonly ValueOption _repeat = new("--max-repeat", "N", "The greatest count in a counted repetition");
    private readonly ValueOption _lexerStates = new("--max-lexer-states", "N", "The most states in the lexer");
    private readonly ValueOption _rewritten = new("--max-rewritten-size", "N", "The most dotted rules in the rewritten grammar");

    public Argument<string> Path => _path;

    public Option Start => _start;

    /// <summary>The options that are seldom needed, which help lists last.</summary>
    public Option[] Rare => [_encoding, _size, _nesting, _repeat, _lexerStates, _rewritten];

    public GrammarSource Read(Call call)
    {
        GrammarOptions defaults = GrammarOptions.Default;
        return new GrammarSource(call.GetRequiredValue(_path), new GrammarOptions
        {
            Start = _start.Text(call),
            Encoding = _encoding.Encoding(call),
            MaxSize = Limit(_size) ?? defaults.MaxSize,
            MaxNesting = Limit(_nesting) ?? defaults.MaxNesting,
            MaxRepeatCount = Limit(_repeat) ?? defaults.MaxRepeatCount,
            MaxLexerStates = Limit(_lexerStates) ?? defaults.MaxLexerStates,
            MaxRewrittenSize = Limit(_rewritten) ?? defaults.MaxRewrittenSize,
        });

        int? Limit(ValueOption option) => (int?)option.Count(call, int.MaxValue);
    }
}
