using System.Text.Json;
using System.Text.Json.Serialization;

namespace Strands.Playground;

/// <summary>The notation goes by the extension of its files. An empty start is the grammar's own.</summary>
internal sealed record GrammarText(string Notation, string Text, string Start);

/// <summary>Only what its view shows is worked out. The reading is the number of the tree that is wanted.</summary>
internal sealed record Question(GrammarText Grammar, string Input, int[] Cuts, int Reading, string View);

/// <summary>Where its end is its start, the page underlines the word there.</summary>
internal sealed record Problem(long From, long To, string Severity, string Message, string Detail)
{
    public static Problem Of(Diagnostic found)
    {
        string?[] details =
        [
            found.Expected.Count == 0
                ? null
                : $"expected {string.Join(", ", found.Expected.Take(12))}{(found.Expected.Count > 12 ? ", …" : "")}",
            found.Repair is null ? null : $"repair: {found.Repair}",
            .. found.Notes,
            found.Help,
        ];
        long start = found.Location.Offset;
        return new(
            start, start + (found.Found?.Length ?? 0), found.IsError
                ? "error"
                : "warning", found.Message, string.Join('\n', details.OfType<string>()));
    }
}

/// <summary>A node of the tree. Its strand is the number of the one that parsed it, or -1 if winding made it.</summary>
internal sealed record Row(int Depth, string Kind, string Name, string? Field, string? Text, long From, long To, int Strand);

internal sealed record Reading(string Grouped, string Tree);

internal sealed class Answer
{
    public List<Problem> GrammarProblems { get; } = [];

    public List<Problem> InputProblems { get; } = [];

    /// <summary>The message of a limit that was met. What was found before it stays.</summary>
    public string? Limit { get; set; }

    public double Milliseconds { get; set; }

    /// <summary>In digits, since it can pass any number of JavaScript's.</summary>
    public string? Count { get; set; }

    public int Reading { get; set; }

    public List<Row> Rows { get; } = [];

    public bool HasMoreRows { get; set; }

    public List<Reading> Readings { get; } = [];

    /// <summary>Null if the forest is too large to draw.</summary>
    public string? Dot { get; set; }
}

internal sealed record Completions(long From, IReadOnlyList<string> Literals, string[] Tokens);

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(Question))]
[JsonSerializable(typeof(Answer))]
[JsonSerializable(typeof(Completions))]
internal sealed partial class Messages : JsonSerializerContext;
