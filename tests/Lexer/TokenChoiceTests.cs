using System.Numerics;
using System.Text.RegularExpressions;
using CsCheck;

namespace Strands.Tests;

/// <summary>Which token the lexer takes, given what the parser can use.</summary>
public class TokenChoiceTests
{
    [Theory]
    [InlineData("s ::= '>' '>' 'a' | 'x' '>>'", ">>a", """(s ">" ">" "a")""")]
    [InlineData("s ::= n | 'if'  n ~ [a-z]+", "if", """(s "if")""")]
    [InlineData("s ::= n | 'if'  n ~ [a-z]+ @priority(1)", "if", """(s (n "if"))""")]
    [InlineData("%skip ' '  s ::= 'if' n | n  n ~ [a-z]+", "if if", """(s "if" (n "if"))""")]
    [InlineData("s ::= 'if' n  n ~ [a-z]+", "iffy", """(s "if" (n "fy"))""")]
    [InlineData(@"%skip /[ \n]/  s ::= 'a' '\n' 'b'", "\na\n\nb", """(s "a" "\n" "b")""")]
    [InlineData(@"%skip /\/\*.*?\*\//s  s ::= 'a'+", "a/*a*/a/*\n*/", """(s "a" "a")""")]
    [InlineData("%skip ' ' %keywords n  s ::= 'select'i n  n ~ [A-Za-z]+", "SeLect selects", """(s "SeLect" (n "selects"))""")]
    public void The_longest_usable_match_wins(string grammar, string input, string tree) =>
        Assert.Equal(tree, Parsers.Of(grammar).Sexp(input));

    [Theory]
    [InlineData("iffy")]
    [InlineData("if if")]
    [InlineData("x if")]
    public void A_keyword_is_a_whole_word_and_never_a_name(string input) =>
        Assert.False(Parsers.Of("%skip ' ' %keywords n  s ::= 'if' n | n n n  n ~ [a-z]+").Parse(input).Success);

    [Fact]
    public void Tokens_that_tie_all_go_to_the_parser() => Assert.Equal(
        ["""(s (d "12"))""", """(s (h "12"))"""],
        Parsers.Of("s ::= d | h  d ~ [0-9]+  h ~ [0-9a-f]+").Parse("12").Forest.Trees.Select(tree => $"{tree}"));

    /// <summary>A quadratic lexer would read 10^11 characters here, and pass the time limit.</summary>
    [SlowTheory]
    [InlineData("s ::= (t | 'k')*  t ~ /k+z/")]
    [InlineData("s ::= 'k'* | 'x' t  t ~ /k+/")]
    [InlineData("%keywords t  s ::= ('if' | letter)*  t ~ [a-z]+  letter ~ [a-z]")]
    [InlineData("%keywords t  s ::= ('kk' | letter)*  t ~ [a-z]+  letter ~ [a-z]")]
    public void A_long_run_that_a_token_nearly_matches_is_read_once(string grammar)
    {
        var options = new ParseOptions { BuildForest = false, Timeout = TimeSpan.FromMinutes(2) };
        ParseResult result = Parsers.Of(grammar).Parse("k".Times(400_000), options);

        // The last two letters are a whole word, and so may be the keyword.
        Assert.Equal(grammar.Contains("'kk'") ? 399_999 : 400_000, result.Statistics.Tokens);
    }

    [Fact]
    public void A_token_can_cover_many_chunks()
    {
        byte[] input = $"[\"{"é, [1] ".Times(20_000)}\", 2]".Utf8();
        Assert.Equal(Parsers.Json.Parse(input).Outcome(), Parsers.Json.Parse(input, new() { Jobs = 2, ChunkSize = 1001 }).Outcome());
    }

    /// <summary>The reference lexer applies the definition with Regex, and asks a parse of supplied tokens what it can use.</summary>
    [Fact]
    public void The_lexer_agrees_with_its_definition() => Property.Holds(Gen.Select(RandomGrammar.Lexed, Gen.Int), 400, sample =>
    {
        (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
        if (grammar.TryParser() is not { } parser)
            return;
        for (int i = 0; i < 10; i++)
        {
            IEnumerable<string> tokens = grammar.Sentence(random, 6).Take(9);
            string input = string.Concat(tokens.Select(token => token + random.GetItems(["", "", " ", "/*=*/"], 1)[0]));
            ParseResult result = parser.Parse(input);
            (BigInteger count, int stop) = LexByDefinition(parser, input);
            Assert.Equal(count, result.Success ? result.Forest.CountTrees() : 0);
            if (result.Errors is [{ Kind: DiagnosticKind.UnexpectedInput } error])
                Assert.Equal(stop, error.Location.Offset);
        }
    });

    private static (BigInteger Count, int Stop) LexByDefinition(Parser parser, string input)
    {
        (string Name, string Pattern, int Strength)[] tokens =
        [
            ("'if'", @"if(?!\p{L})", 1), ("'='", "=", 1), ("'=='", "==", 1), ("'==>'", "==>", 1),
            ("'/'", "/", 1), ("'é😀'", "é😀", 1),
            ("name", parser.Grammar.Model.Tokens.Any(token => token.Literal == "if") ? @"(?!if(?!\p{L}))\p{L}+" : @"\p{L}+", 0),
            ("text", "\"[^\"]*\"", 0), ("digits", "[0-9]+", 0), ("hex", "[0-9][0-9a-f]*", 0), ("bang", "[=!]", 2),
            (null, @"[ \r\n]+|/\*.*?\*/", -1),
        ];
        using TokenParse parse = parser.BeginTokens();
        for (int position = 0; position < input.Length;)
        {
            var best = tokens.Where(token => token.Name is null || parse.Expected.Any(usable => usable.Name == token.Name))
                .GroupBy(token => (Regex.Match(input[position..], $"^(?:{token.Pattern})").Length, token.Strength), token => token.Name)
                .MaxBy(group => group.Key);
            if (best.Key.Length == 0)
                return (0, position);
            Assert.True(best.First() is null || parse.TryRead([.. best.Select(parser.GetToken)]));
            position += best.Key.Length;
        }
        return (parse.Finish() is { Success: true } result ? result.Forest.CountTrees() : 0, input.Length);
    }
}
