using System.Globalization;

namespace Strands;

/// <summary>Draws a diagnostic in the manner of rustc: a headline, the line with a caret, then facts, then advice.</summary>
internal static class DiagnosticRenderer
{
    private const int MaxExpectedShown = 12;

    public static string Render(Diagnostic diagnostic, string severity, Excerpt? excerpt)
    {
        string place = diagnostic.Location.ToString();
        List<string> lines = [$"{place}{(place.Length == 0 ? "" : ": ")}{severity}: {diagnostic.Message}"];

        string number = diagnostic.Location.Line.ToString(CultureInfo.InvariantCulture);
        string margin = new(' ', number.Length);
        if (excerpt is not null)
        {
            int caretWidth = Math.Max(1, DisplayText.Width(excerpt.Marked));
            string caret = new string(' ', DisplayText.Width(excerpt.Before)) + new string('^', caretWidth);
            lines.Add($"{margin} |");
            lines.Add($"{number} | {excerpt.Before}{excerpt.Marked}{excerpt.After}".TrimEnd());
            lines.Add($"{margin} | {caret}");
        }
        if (diagnostic.Expected.Count > 0)
            lines.Add($"{margin} = expected {OneOf(diagnostic.Expected)}");
        if (diagnostic.OpenRuleLocation is { } open)
            lines.Add($"{margin} = note: inside {diagnostic.OpenRule}, which began at {Phrase.Name(open)}");
        lines.AddRange(diagnostic.Notes.Select(note => $"{margin} = note: {note}"));
        if (diagnostic.Repair is not null)
            lines.Add($"{margin} = assumed: {diagnostic.Repair}");
        if (diagnostic.Help is not null)
            lines.Add($"{margin} = help: {diagnostic.Help}");
        return string.Join('\n', lines.Select(DisplayText.Visible));
    }

    private static string OneOf(IReadOnlyList<string> names) => names.Count switch
    {
        1 => names[0],
        <= MaxExpectedShown + 1 => $"{string.Join(", ", names.SkipLast(1))} or {names[^1]}",
        _ => $"{string.Join(", ", names.Take(MaxExpectedShown))} or {names.Count - MaxExpectedShown} others",
    };
}
