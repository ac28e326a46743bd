using System.Collections;
using System.Globalization;
using System.Text;
using Strands;

/// <summary>Uses all that release 0.2.0 made public in the library, and prints what it gets.</summary>
public sealed partial class Program(TextWriter output, string files)
{
    public static Task Main(string[] args)
    {
        Console.OutputEncoding = new UTF8Encoding();
        Console.Out.NewLine = "\n";
        return Run(Console.Out, args[0]);
    }

    public static async Task Run(TextWriter output, string files)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var program = new Program(output, files);
        program.Notations();
        program.Hooks();
        program.Predicates();
        program.Trees();
        program.Weights();
        program.Repairs();
        program.Documents();
        await program.Records();
        program.StoredFiles();
    }

    private static MemoryStream StreamOf(string text) => new(Encoding.UTF8.GetBytes(text));

    private static string Written(Action<Stream> write)
    {
        using var bytes = new MemoryStream();
        write(bytes);
        return Encoding.UTF8.GetString(bytes.ToArray());
    }

    private static string? Format(object? value) => value switch
    {
        null => "null",
        string text => text,
        double number => $"{number:F4}",
        ParseResult result => result.Success ? result.Forest.Tree.ToString() : $"error at {result.Errors[0].Location}",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object?>().Select(Format))}]",
        _ => value.ToString(),
    };

    private string TextOf(string name) => File.ReadAllText(Path.Combine(files, name));

    private Parser ParserOf(string name) => new(Grammar.FromEbnf(TextOf(name)));

    private void Show(string what, params ReadOnlySpan<object?> values) =>
        output.WriteLine($"{what}: {string.Join(" | ", values.ToArray().Select(Format))}".ReplaceLineEndings("\n").TrimEnd());
}
