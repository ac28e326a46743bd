using CsCheck;

namespace Strands.Tests;

public class TokenInputTests
{
    private static readonly Parser Calls =
        Parsers.Of("%token name  block ::= statement+  statement ::= name '(' name ** ',' ')' ';' -> call");

    [Fact]
    public void A_refused_token_changes_nothing_so_a_missing_one_can_be_supplied()
    {
        using TokenParse parse = Calls.BeginTokens();
        foreach (string word in "f ( x ) g ( )".Split(' '))
        {
            Token token = char.IsLetter(word[0]) ? Calls.GetToken("name") with { Value = word } : Calls.GetToken(word);
            if (parse.TryRead(token))
                continue;
            Assert.Equal([Calls.GetToken("';'")], parse.Expected);
            Assert.Equal("unexpected name at place 4", parse.GetError(token).Message);
            Assert.True(parse.TryRead(parse.Expected[0]) && parse.TryRead(token));
        }
        Assert.False(parse.CanFinish);
        Assert.Equal(
            [("statement", "call", 5), ("block", null, 0)],
            parse.GetRulesInProgress().Select(rule => (rule.Symbol, rule.Label, rule.Start)));
        Assert.True(parse.TryRead(Calls.GetToken(";")));

        Node tree = parse.Finish().Forest.Tree;
        Assert.Equal("f ( x ) ; g ( ) ;", tree.Text);
        Assert.Equal(("g", 5, 6), (tree.Children[1]["name"].Value, tree.Children[1]["name"].Start, tree.Children[1]["name"].End));
    }

    [Fact]
    public void Tokens_at_one_place_can_differ_in_kind_value_and_length()
    {
        Parser parser = Parsers.Of("%token word  s ::= word+");
        Token Word(string text, int length = 1) => parser.GetToken("word") with { Value = text, Length = length };
        using TokenParse parse = parser.BeginTokens();
        Assert.True(parse.TryRead(Word("ice"), Word("I scream", 2), Word("eyes")));
        Assert.True(parse.TryRead(Word("cream")));
        Assert.Equal(2, parse.Position);
        Assert.Equal(["ice cream", "eyes cream", "I scream"], parse.Finish().Forest.Trees.Select(tree => tree.Text));
    }

    [Fact]
    public void An_early_end_is_an_error_with_its_place()
    {
        using TokenParse parse = Calls.BeginTokens();
        Assert.True(parse.TryRead(Calls.GetToken("name") with { Length = 3 }) && parse.TryRead(Calls.GetToken("(")));
        Diagnostic error = parse.Finish().Errors[0];
        Assert.Equal((DiagnosticKind.UnexpectedEnd, 4, "statement"), (error.Kind, error.Location.Offset, error.OpenRule));
        Assert.Equal(
            "error: unexpected end of input at place 4\n  = expected name or ')'\n  = note: inside statement, which began at place 0",
            $"{error}");
    }

    [Fact]
    public void Foreign_and_unknown_tokens_are_refused()
    {
        Assert.Throws<ArgumentException>(() => Calls.BeginTokens().TryRead(Parsers.Json.GetToken("string")));
        Assert.Throws<ArgumentException>(() => Calls.BeginTokens().TryRead(default(Token)));
        Assert.Contains("did you mean 'name'?", Assert.Throws<ArgumentException>(() => Calls.GetToken("nome")).Message);
    }

    [Fact]
    public void Tokens_in_strands_give_the_trees_of_the_same_text() => Property.Holds(Gen.Select(RandomGrammar.Any, Gen.Int), 300, sample =>
    {
        (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
        if (grammar.TryParser() is not { } parser)
            return;
        string[] words = [.. grammar.Sentence(random, 8).Take(12)];
        ParseResult text = parser.Parse(string.Concat(words));
        Token[] tokens = words.Select(parser.GetToken).ToArray();
        ParseResult wound = tokens.CutAtRandom(random, 4).Select(parser.ParseStrand).WindAtRandom(random).Finish();
        Assert.Equal(
            text.Errors.Select(error => (error.Kind, error.Location.Offset)),
            wound.Errors.Select(error => (error.Kind, error.Location.Offset)));
        if (text.Success)
            Assert.Equal(text.Outcome(), wound.Outcome());
    });

    /// <summary>The trees of a lattice are those of all the paths through it.</summary>
    [Fact]
    public void A_lattice_has_the_trees_of_its_paths_whole_and_wound()
    {
        int accepted = 0;
        Property.Holds(Gen.Select(RandomGrammar.Plain, Gen.Int), 400, sample =>
        {
            (RandomGrammar grammar, Random random) = (sample.Item1, new Random(sample.Item2));
            if (grammar.TryParser() is not { Grammar.Model.Tokens: [_, ..] kinds } parser)
                return;
            Token Any(int number) =>
                parser.GetToken(kinds[random.Next(kinds.Count)].Display) with { Length = 1 + (random.Next(5) / 3), Value = number };
            int TokensAtPlace() => random.Next(8) switch { 0 => 0, < 5 => 1, _ => 3 };
            Token[][] places = [.. Enumerable.Range(0, 5).Select(_ => Enumerable.Range(0, TokensAtPlace()).Select(Any).ToArray())];
            IEnumerable<string> Paths(int place) => place >= places.Length
                ? place == places.Length ? [""] : []
                : places[place].SelectMany(token => Paths(place + token.Length), (token, rest) => token.Name[1] + rest);

            ParseResult whole = parser.ParseStrand(places, StrandPlace.First).Finish();
            Assert.Equal(
                Paths(0).Select(path => parser.Parse(path)).Sum(result => result.Success ? (long)result.Forest.CountTrees() : 0),
                whole.Success ? whole.Forest.CountTrees() : 0);
            Strand wound = places.CutAtRandom(random, 3).Select(chunk => parser.ParseStrand(chunk)).WindAtRandom(random);
            Assert.Equal(whole.Outcome(), wound.Finish().Outcome());
            accepted += whole.Success ? 1 : 0;
        });
        Assert.True(accepted > 20, $"{accepted} accepted");
    }
}
