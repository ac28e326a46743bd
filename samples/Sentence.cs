namespace Strands.Samples;

/// <summary>An ambiguous sentence has one forest, which can be read tree by tree, walked, folded and pruned.</summary>
internal static class Sentence
{
    private const string English = """
        %skip /\s+/

        sentence    ::= noun-phrase verb-phrase
        verb-phrase ::= verb noun-phrase          -> action
                      | verb-phrase modifier      -> modified-action
        noun-phrase ::= pronoun | article noun
                      | noun-phrase modifier      -> modified-thing
        modifier    ::= preposition noun-phrase

        pronoun     ~ 'we' | 'they'
        article     ~ 'a' | 'the'
        noun        ~ 'owl' | 'barn' | 'hill' | 'telescope'
        verb        ~ 'watched' | 'found'
        preposition ~ 'in' | 'on' | 'with'
        """;

    public static void Run(string sentence)
    {
        using ParseResult result = new Parser(Grammar.FromEbnf(English)).Parse(sentence);
        Forest forest = result.Forest;

        Console.WriteLine($"Readings: {forest.CountTrees()}");
        PrintTrees(forest);

        Console.WriteLine("Where they part:");
        PrintChoices(forest.Peak, seen: []);

        // A fold visits each glade once, however many trees share it.
        int most = forest.Fold(
            token: _ => 0,
            factoring: (factoring, children) => children.ToArray().Sum() + (factoring.Symch.Label == "modified-action" ? 1 : 0),
            merge: Math.Max);
        Console.WriteLine($"The most modifiers that the verb can have: {most}");

        Console.WriteLine("If 'with' never describes a thing:");
        if (forest.Prune(keep: factoring => !DescribesThingByWith(factoring)) is { } pruned)
            PrintTrees(pruned);
    }

    private static bool DescribesThingByWith(Factoring factoring) =>
        factoring.Symch.Label == "modified-thing" && factoring.Children[1].Text.StartsWith("with", StringComparison.Ordinal);

    private static void PrintTrees(Forest forest)
    {
        foreach (Node tree in forest.Trees)
            Console.WriteLine($"  {Bracketed(tree)}");
    }

    private static string Bracketed(Node node)
    {
        string words = node.IsToken ? node.Text : string.Join(' ', node.Children.Select(Bracketed));
        return node.Label is null ? words : $"[{words}]";
    }

    /// <summary>
    /// A glade is a symbol over a span. It has a symch for each alternative that matches there,
    /// and a symch has a factoring for each way to divide the span among its children.
    /// </summary>
    private static void PrintChoices(Glade glade, HashSet<Glade> seen)
    {
        if (!seen.Add(glade))
            return;
        if (glade.IsAmbiguous)
        {
            Console.WriteLine($"  {glade.Symbol}: {glade.Text}");
            foreach (Symch symch in glade.Symches)
            {
                Console.WriteLine($"    as {symch.Label}");
                foreach (Factoring factoring in symch.Factorings)
                    Console.WriteLine($"      {string.Join(" / ", factoring.Children.Select(child => child.Text))}");
            }
        }
        foreach (Glade child in glade.Factorings.SelectMany(factoring => factoring.Children))
            PrintChoices(child, seen);
    }
}
