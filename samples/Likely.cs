using System.Globalization;

namespace Strands.Samples;

/// <summary>
/// The likeliest readings of a sentence. The grammar weighs its alternatives, and code weighs each word in each part of speech.
/// The numbers are made up; a real model would count them in a treebank.
/// </summary>
internal static class Likely
{
    private const string English = """
        %skip /\s+/

        sentence    ::= noun-phrase verb-phrase
        verb-phrase ::= verb                     @weight(0.2)
                      | verb noun-phrase         @weight(0.5)
                      | verb sentence            @weight(0.1)
                      | verb-phrase modifier     @weight(0.2)
        noun-phrase ::= pronoun                  @weight(0.4)
                      | determiner noun          @weight(0.5)
                      | noun-phrase modifier     @weight(0.1)
        modifier    ::= preposition noun-phrase

        // Any word may be any part of speech. Where the lexicon says no, its weight is 0.
        pronoun ~ word  determiner ~ word  noun ~ word  verb ~ word  preposition ~ word
        word ~ /[a-z]+/
        """;

    private static readonly Dictionary<string, Dictionary<string, double>> Lexicon = new()
    {
        ["pronoun"] = new() { ["we"] = 0.5, ["they"] = 0.3, ["her"] = 0.2 },
        ["determiner"] = new() { ["the"] = 0.5, ["a"] = 0.4, ["her"] = 0.1 },
        ["noun"] = new() { ["duck"] = 0.3, ["telescope"] = 0.3, ["barn"] = 0.3, ["saw"] = 0.1 },
        ["verb"] = new() { ["saw"] = 0.6, ["found"] = 0.3, ["duck"] = 0.1 },
        ["preposition"] = new() { ["with"] = 0.5, ["in"] = 0.5 },
    };

    public static void Run(string sentence)
    {
        using ParseResult result = new Parser(Grammar.FromEbnf(English)).Parse(sentence);
        WeightedForest readings = result.Forest.Weigh(token: word => Lexicon[word.Symbol!].GetValueOrDefault(word.Text));
        if (readings.TotalWeight == 0)
            throw new FormatException(
                $"It has no reading with these words: {string.Join(' ', Lexicon.Values.SelectMany(words => words.Keys).Distinct())}");
        foreach (WeightedTree reading in readings.Trees.Take(3))
            Console.WriteLine(string.Create(CultureInfo.InvariantCulture, $"{100 * reading.Share,3:0}%  {Bracketed(reading.Tree)}"));
    }

    private static string Bracketed(Node node) => node.IsToken ? $"{node.Text}/{node.Symbol![..4]}"
        : node.Children.Count == 1 ? Bracketed(node.Children[0])
        : $"[{string.Join(' ', node.Children.Select(Bracketed))}]";
}
