using System.Text;
using Strands;
using Strands.Samples;

const string Usage = """
    Usage: dotnet run --project samples -- NAME [ARGUMENT]

      chunks [JSON-FILE]        input in chunks, record by record, and evaluated in bounded memory
      merge                     chunks parsed in parallel and wound together, again after an edit
      calculator [EXPRESSION]   a tree evaluated by label
      sentence [SENTENCE]       every reading of an ambiguous sentence
      likely [SENTENCE]         the most likely readings of an English sentence
      recipe [FILE]             a small language to C# records through generated nodes, with its comments
      indent [FILE]             an indentation-sensitive language, through the token API
      predicates [FILE]         an ANTLR grammar, with its predicates and actions supplied from C#
    """;

Console.OutputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
string? argument = args.ElementAtOrDefault(1);
try
{
    switch (args)
    {
        case ["chunks"] or ["chunks", _]:
            await Chunks.RunAsync(argument ?? Data.PathOf("library.json"));
            return 0;
        case ["merge"]:
            Merge.Run();
            return 0;
        case ["calculator"] or ["calculator", _]:
            Calculator.Run(argument ?? "-2 ^ 2 + 3 * (10 - 4 - 1) / 2");
            return 0;
        case ["sentence"] or ["sentence", _]:
            Sentence.Run(argument ?? "we watched the owl in the barn with a telescope");
            return 0;
        case ["likely"] or ["likely", _]:
            Likely.Run(argument ?? "we saw her duck with a telescope");
            return 0;
        case ["recipe"] or ["recipe", _]:
            Recipes.Run(argument ?? Data.PathOf("pancakes.txt"));
            return 0;
        case ["indent"] or ["indent", _]:
            Indent.Run(argument ?? Data.PathOf("cheer.txt"));
            return 0;
        case ["predicates"] or ["predicates", _]:
            Predicates.Run(argument ?? Data.PathOf("declarations.txt"));
            return 0;
        default:
            Console.Error.WriteLine(Usage);
            return 2;
    }
}
catch (Exception failure) when (failure is ParseException or FormatException or IOException or UnauthorizedAccessException)
{
    Console.Error.WriteLine(failure.Message);
    return 1;
}
