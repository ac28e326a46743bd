using System.Runtime.InteropServices.JavaScript;
using System.Runtime.Versioning;
using System.Text.Json;

[assembly: SupportedOSPlatform("browser")]

namespace Strands.Playground;

/// <summary>What the page's worker calls. Questions and answers are JSON, and offsets count chars, as the editor's do.</summary>
internal static partial class Bridge
{
    private static LoadedGrammar? _grammar;

    [JSExport]
    public static string Parse(string json)
    {
        (Question question, LoadedGrammar grammar) = Read(json);
        return JsonSerializer.Serialize(Analysis.Of(grammar, question), Messages.Default.Answer);
    }

    /// <summary>What may be typed at the end of the question's input.</summary>
    [JSExport]
    public static string Complete(string json)
    {
        (Question question, LoadedGrammar grammar) = Read(json);
        return JsonSerializer.Serialize(Analysis.Complete(grammar, question.Input), Messages.Default.Completions);
    }

    private static void Main()
    {
    }

    private static (Question, LoadedGrammar) Read(string json)
    {
        Question question = JsonSerializer.Deserialize(json, Messages.Default.Question)!;
        if (_grammar?.Source != question.Grammar)
            _grammar = new LoadedGrammar(question.Grammar);
        return (question, _grammar);
    }
}
