using Strands.Combinators;
using static Strands.Combinators.Combinator;

namespace Strands.Tests;

/// <summary>The fragment of English in Johnson's paper: its figure 1, and the left-recursive noun phrase of its example 35.</summary>
public class JohnsonGrammarTests
{
    [Fact]
    public void Two_prefixes_of_the_first_example_are_sentences()
    {
        string[] words = "Kim knows every student likes Sandy".Split(' ');
        Combinator<string> sentence = Sentence(isLeftRecursive: false);
        bool IsSentence(int wordCount) => sentence.Parse(string.Join(' ', words[..wordCount])).Success;

        Assert.Equal([4, 6], Enumerable.Range(0, words.Length + 1).Where(IsSentence));
        Assert.Equal(["(Kim (knows ((every student) (likes Sandy))))"], sentence.Parse(string.Join(' ', words)).Values);
    }

    [Theory]
    [InlineData("Kim professor knows every student", "((Kim professor) (knows (every student)))")]
    [InlineData("Sandy likes no student professor student", "(Sandy (likes (((no student) professor) student)))")]
    public void A_possessive_needs_the_left_recursive_rule(string text, string reading)
    {
        Assert.Equal([reading], Sentence(isLeftRecursive: true).Parse(text).Values);
        Assert.False(Sentence(isLeftRecursive: false).Parse(text).Success);
    }

    private static Combinator<string> Sentence(bool isLeftRecursive)
    {
        Combinator<string> name = Literal("Kim") | Literal("Sandy");
        Combinator<string> verb = Literal("likes") | Literal("knows");
        Combinator<string> determiner = Literal("every") | Literal("no");
        Combinator<string> noun = Literal("student") | Literal("professor");
        Combinator<string> sentence = Rule<string>("S"), nounPhrase = Rule<string>("NP");
        nounPhrase.Define(isLeftRecursive ? name | Phrase(nounPhrase, noun) | Phrase(determiner, noun) : name | Phrase(determiner, noun));
        sentence.Define(Phrase(nounPhrase, Phrase(verb, nounPhrase) | Phrase(verb, sentence)));
        return sentence;
    }

    private static Combinator<string> Phrase(Combinator<string> first, Combinator<string> second) =>
        from left in first from space in Literal(" ") from right in second select $"({left} {right})";
}
