using System.Text.RegularExpressions;
using CsCheck;
using static Strands.Tests.PatternHarness;

namespace Strands.Tests;

public class AutomatonTests
{
    [Fact]
    public void It_agrees_with_Regex_on_random_patterns() => Property.Holds(
        Gen.Select(PatternGenerator.Patterns.Array[1, 3], Gen.OneOf("", "i", "s", "is"), PatternGenerator.Texts.Array[20]),
        400,
        sample =>
        {
            (string[] bodies, string flags, string[] texts) = sample;
            Dfa dfa = Build(bodies.Select(body => Parse(body, flags)));
            Regex[] oracles = [.. bodies.Select(body => new Regex($@"\A(?{flags}:{body})\z", RegexOptions.CultureInvariant))];
            foreach (string prefix in texts.SelectMany(text => Enumerable.Range(1, text.Length).Select(length => text[..length])))
                Assert.Equal(Enumerable.Range(0, bodies.Length).Where(token => oracles[token].IsMatch(prefix)), dfa.Matches(prefix));
        });

    [Fact]
    public void Look_around_and_anchors_agree_with_Regex_within_a_text() => AgreesWithinTexts(PatternGenerator.WithLookAround, 500);

    [Fact]
    public void Back_references_agree_with_Regex_within_a_text() => AgreesWithinTexts(PatternGenerator.WithReferences, 500);

    [Fact]
    public void A_lazy_token_ends_at_its_first_match_and_others_go_on()
    {
        Dfa dfa = Build(@"/\*.*?\*/", @"/\*.*\*/");
        Assert.Equal([0, 1], dfa.Matches("/* a **/"));
        Assert.Equal([1], dfa.Matches("/* a */ b */"));
        Assert.Equal(DfaState.Dead, Build(@"/\*.*?\*/").StateAfter("/**/ "));
    }

    [Fact]
    public void A_lazy_quantifier_matches_what_it_does_in_dotnet()
    {
        // Each begins with a lazy part, so that no thread is left to go on to a longer match than backtracking finds.
        string[] atoms = ["a", "b", ".", "[ab]", "(a|bc)", "(ab|a)", "(a|ab)", "(a.*?b)", "(b+c)"];
        string[] quantifiers = ["", "", "*", "+", "?", "*?", "+?", "??", "{1,2}", "{0,2}?", "{2,}?"];
        Gen<string> part =
            Gen.Select(Gen.Int[0, atoms.Length - 1], Gen.Int[0, quantifiers.Length - 1], (a, q) => atoms[a] + quantifiers[q]);
        int matches = 0;
        Property.Holds(Gen.Select(part.Array[1, 3], Gen.String[Gen.Char["abc"], 0, 9].Array[12]), 600, sample =>
        {
            string body = $"x[abc]*?{string.Concat(sample.Item1)}";
            Dfa dfa = Build(body);
            foreach (string text in sample.Item2.Select(text => $"x{text}"))
            {
                int longest = Enumerable.Range(0, text.Length + 1).LastOrDefault(length => dfa.Matches(text[..length]).Length > 0);
                Assert.Equal((body, text, System.Text.RegularExpressions.Regex.Match(text, $"^{body}").Length), (body, text, longest));
                Interlocked.Add(ref matches, longest > 2 ? 1 : 0);
            }
        });
        Assert.InRange(matches, 1000, int.MaxValue);
    }

    [Fact]
    public void An_empty_match_does_not_end_a_lazy_token()
    {
        Dfa dfa = Build("a*?");
        Assert.Equal([0], dfa.Matches("a"));
        Assert.Empty(dfa.Matches("aa"));
    }

    [Fact]
    public void Tokens_without_a_pattern_keep_their_index()
    {
        Assert.Equal([1], Build([null, Parse("a")]).Matches("a"));
        Assert.Equal(DfaState.Dead, Build([(Pattern)null]).StateAfter("a"));
    }

    [Theory]
    [InlineData("""
        "([^"\\]|\\["\\n]|\\u[0-9a-f]{4})*"
        """)]
    [InlineData("""
        "([^"\\]+|\\(["\\n]|u[0-9a-f]{4}))*"
        """)]
    public void The_inside_of_a_string_is_one_state(string body)
    {
        Dfa dfa = Build(body);
        Assert.NotEqual(
            DfaState.Dead, Assert.Single(new[] { "\"", "\"a", "\"é😀", "\"\\n", "\"\\u00e9" }.Select(dfa.StateAfter).Distinct()));
    }

    [Fact]
    public void Code_points_share_a_class_exactly_when_no_set_tells_them_apart()
    {
        string[] bodies = [@"\p{L}", @"\d", @"[\u00FF-\u0200]", @"[\uFFFF-\U00010000\U0010FFFF]"];
        CodePointSet[] sets = [.. bodies.Select(body => ((SetPattern)Parse(body)).Set)];
        Dfa dfa = Build(bodies);
        var pairs = Enumerable.Range(0, 0x20000).Append(0x10FFFE).Append(0x10FFFF)
            .Select(
                point =>
                (Class: dfa.Alphabet.ClassOf(point), Sets: sets.Aggregate(0, (bits, set) => 2 * bits + (set.Contains(point) ? 1 : 0))))
            .Distinct().ToList();
        Assert.Equal(Enumerable.Range(0, dfa.Alphabet.ClassCount), pairs.Select(pair => pair.Class).Order());
        Assert.Distinct(pairs.Select(pair => pair.Sets));
    }

    [Fact]
    public void Thirty_thousand_literals_and_a_name_fit_the_default_limits()
    {
        var random = new Random(1);
        string[] words = [.. Enumerable.Range(0, 30_000).Select(_ => random.GetString("abcdefghijklmnopqrstuvwxyz", 7)).Distinct()];
        Dfa dfa = Build([Parse("[a-z]+"), .. words.Select(word => Pattern.Of(word, ignoreCase: false))]);
        for (int i = 0; i < words.Length; i += 100)
            Assert.Equal([0, i + 1], dfa.Matches(words[i]));
    }

    /// <summary>The cache is so small that it is emptied all the time.</summary>
    private static void AgreesWithinTexts(Gen<string> patterns, int count)
    {
        int matches = 0;
        Property.Holds(Gen.Select(patterns, Gen.String[Gen.Char["aaabbA \né"], 1, 7].Array[8], Gen.Bool), count, sample =>
        {
            (string body, string[] texts, bool isSmall) = sample;
            Dfa dfa = Build([Parse(body)], new GrammarOptions { MaxLexerStates = isSmall ? Parse(body).MinLength + 3 : 1000 });
            Regex[] oracles = [.. Enumerable.Range(0, 8).Select(rest => new Regex($@"\G(?:{body})(?=[\s\S]{{{rest}}}\z)"))];
            foreach (string text in texts)
            {
                for (int start = 0; start < text.Length; start++)
                {
                    for (int end = start + 1; end <= text.Length; end++)
                    {
                        bool isMatch = oracles[text.Length - end].IsMatch(text, start);
                        Assert.True(isMatch == dfa.Matches(text, start, end).Length > 0, $"/{body}/ on {start}..{end} of '{text}'");
                        matches += isMatch ? 1 : 0;
                    }
                }
            }
        });
        Assert.InRange(matches, 2 * count, int.MaxValue);
    }
}
