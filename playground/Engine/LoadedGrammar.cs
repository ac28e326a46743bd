using System.Text.RegularExpressions;
using Strands.Peg;

namespace Strands.Playground;

/// <summary>The grammar in the editor: a parser of one kind or the other, or only its mistakes.</summary>
internal sealed partial class LoadedGrammar
{
    public LoadedGrammar(GrammarText source)
    {
        Source = source;
        var options = new GrammarOptions { Start = source.Start is "" ? null : source.Start, MaxRewrittenSize = 400_000, MaxNesting = 50 };
        try
        {
            if (source.Notation == "peg")
                Peg = new PegParser(PegGrammar.FromText(source.Text, options));
            else
                Parser = new Parser(Read(source, options));
            Diagnostics = Peg?.Grammar.Warnings ?? Parser!.Grammar.Warnings;
        }
        catch (GrammarException mistakes)
        {
            Diagnostics = mistakes.Diagnostics;
        }
        catch (LimitException limit)
        {
            Limit = limit;
        }
    }

    public GrammarText Source { get; }

    public Parser? Parser { get; }

    public PegParser? Peg { get; }

    public IReadOnlyList<Diagnostic> Diagnostics { get; } = [];

    public LimitException? Limit { get; }

    private static Grammar Read(GrammarText source, GrammarOptions options) => source.Notation switch
    {
        "abnf" => Grammar.FromAbnf(source.Text, options),
        "ixml" => Grammar.FromIxml(source.Text, options),
        "g4" => ReadAntlr(source.Text, options),
        _ => Grammar.FromEbnf(source.Text, options),
    };

    /// <summary>
    /// A lexer and its parser can be pasted one after the other. Each is read with the rest blank, so that offsets stay true.
    /// </summary>
    private static Grammar ReadAntlr(string text, GrammarOptions options)
    {
        List<Match> heads = [.. AntlrHead().Matches(text).AsEnumerable()];
        string? Part(Predicate<Match> fits) => heads.FindIndex(fits) is >= 0 and int index
            ? new string(' ', index == 0 ? 0 : heads[index].Index)
                + text[(index == 0 ? 0 : heads[index].Index)..(index == heads.Count - 1 ? text.Length : heads[index + 1].Index)]
            : null;
        string main = Part(head => head.Groups["kind"].Value != "lexer") ?? text;
        return Grammar.FromAntlr(main, name => Part(head => head.Groups["name"].Value == name), options);
    }

    [GeneratedRegex(@"^((?<kind>lexer|parser) +)?grammar +(?<name>\w+) *;", RegexOptions.Multiline)]
    private static partial Regex AntlrHead();
}
