namespace Strands.Samples;

/// <summary>A grammar for ANTLR whose predicates and action are supplied from here, by their text.</summary>
internal static class Predicates
{
    public static void Run(string path)
    {
        var parser = new Parser(Grammar.Load(Data.PathOf("Declarations.g4")));
        HashSet<string> types = ["int"];
        var hooks = new ParseHooks(parser.Grammar);
        foreach (Diagnostic warning in hooks.Warnings)
            Console.WriteLine($"With no hooks, {warning.Message}.");

        hooks.Predicate("IsType()", next => types.Contains(next.Text))
            .Predicate("AtLineStart()", place => place.Peek(-1) is -1 or '\n')
            .Action("AddType();", token => types.Add(token.Text["#type ".Length..]));
        using FileStream input = File.OpenRead(path);
        foreach (Node statement in parser.ParseEach(input, "statement", new ParseOptions { Hooks = hooks }))
            Console.WriteLine($"{statement.Text} is a {statement.Label}");
    }
}
