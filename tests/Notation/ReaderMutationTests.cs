using CsCheck;

namespace Strands.Tests;

/// <summary>Any text gives a sound grammar, diagnostics inside the text, or a limit: never another exception.</summary>
public class ReaderMutationTests
{
    private const string Abnf = """
           list    = item *( "," LWSP item ) [ %s"End" / %i"stop" ]  ; a comment
           item    = 1*3DIGIT / %x41-5A / %d13.10 / ( word 0<prose> )
           item    =/ "+" / "-" / ""
           word    = ALPHA *( ALPHA / HEXDIG )
        """;

    private static readonly string[] Pieces =
    [
        "::=", "~", "=", "=/", ":", "->", "<-", "|", "||", "/", "//", "/*", "*/", "(", ")", "()", "[", "]", "<", ">", "{", "?", "*", "+",
        "**", "++", "'", "\"", "''", "\\", "\\u", "\\x", "i", "-", ".", ",", ";", "%", "%x", "%s", "%start", "%skip", "%token", "%keywords",
        "@", "@rank(", "@priority(1)", "@left", "0", "99999999999", "expr", "name", "digit", "item", "DIGIT", " ", "\n", "\r", "\0",
        "\uD83D", "\uDE00", "😀", "\u0301", "\uFEFF", "’", "",
    ];

    private static readonly Gen<string> Piece = Gen.Int[0, Pieces.Length - 1].Select(index => Pieces[index]);

    [Fact]
    public void The_EBNF_reader_survives_edits() =>
        Property.Holds(Mutants(EbnfReaderTests.Program), 1500, text => Check(text, Grammar.FromEbnf));

    [Fact]
    public void The_ABNF_reader_survives_edits() =>
        Property.Holds(Mutants(Abnf), 1500, text => Check(text, Grammar.FromAbnf));

    [Fact]
    public void The_ANTLR_reader_survives_edits()
    {
        Property.Holds(Mutants(AntlrTests.TemplateParser), 500, text => Use(() => Grammar.FromAntlr(text, _ => AntlrTests.TemplateLexer)));
        Property.Holds(Mutants(AntlrTests.TemplateLexer), 1000, text => Use(() => Grammar.FromAntlr(AntlrTests.TemplateParser, _ => text)));
    }

    [Fact]
    public void The_reader_of_Invisible_XML_survives_edits() =>
        Property.Holds(Mutants(IxmlTests.Settings), 1500, text => Use(() => Grammar.FromIxml(text)));

    [Fact]
    public void Both_readers_survive_a_jumble_of_signs() => Property.Holds(Piece.Array[0, 8], 1500, pieces =>
    {
        string jumble = string.Concat(pieces);
        foreach (string text in new[] { jumble, $"a ::= {jumble}", $"a = {jumble}" })
        {
            Check(text, Grammar.FromEbnf);
            Check(text, Grammar.FromAbnf);
        }
    });

    /// <summary>A few edits, each of which replaces up to three chars with a piece, or cuts off the rest.</summary>
    private static Gen<string> Mutants(string original) =>
        Gen.Select(Gen.Int[0, original.Length], Gen.Int[0, 20], Piece).Array[1, 4].Select(edits =>
            edits.Aggregate(original, (text, edit) =>
            {
                (int place, int kind, string piece) = edit;
                int start = Math.Min(place, text.Length), end = kind == 20 ? text.Length : Math.Min(start + (kind % 4), text.Length);
                return text[..start] + piece + text[end..];
            }));

    private static void Check(string text, Func<string, GrammarOptions, Grammar> read)
    {
        try
        {
            long[] offsets = [.. GrammarText.Diagnostics(() => AssertSound(read(text, null))).Select(found => found.Location.Offset)];
            Assert.Equal(offsets.Order(), offsets);
            Assert.All(offsets, offset => Assert.InRange(offset, 0, text.Length));
        }
        catch (LimitException exceeded)
        {
            Assert.Equal(LimitKind.RepeatCount, exceeded.Limit);
        }
    }

    private static void Use(Func<Grammar> read) => Assert.All(
        GrammarText.Diagnostics(() =>
        {
            var parser = new Parser(read());
            parser.Parse("a={b \"c\" /*d*/}").Outcome();
            return parser.Grammar;
        }),
        found => Assert.True(found.Location.Line > 0, $"{found}"));

    private static Grammar AssertSound(Grammar grammar)
    {
        // Printing follows every index of the model.
        Assert.Contains($"{grammar.Start} = ", GrammarText.Rules(grammar));
        Assert.All(grammar.Model.Tokens, token => Assert.True(token.Pattern?.MatchesText ?? token.Name is not null));
        return grammar;
    }
}
