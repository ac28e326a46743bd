using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;
using BuildDiagnostic = Microsoft.CodeAnalysis.Diagnostic;

namespace Strands.Generator;

/// <summary>Reads one grammar, and gives its code or its errors.</summary>
/// <param name="Item">The grammar.</param>
/// <param name="FileName">That of its code.</param>
/// <param name="Beside">For a grammar of ANTLR's, the others in its folder, among which are its lexer and its imports.</param>
internal sealed record GrammarJob(GrammarItem Item, string FileName, GrammarItem[] Beside)
{
    private static readonly DiagnosticDescriptor Error =
        new("STRANDS001", "Error in a grammar", "{0}", "Strands", DiagnosticSeverity.Error, true);
    private static readonly DiagnosticDescriptor Warning =
        new("STRANDS002", "Likely mistake in a grammar", "{0}", "Strands", DiagnosticSeverity.Warning, true);

    public bool Equals(GrammarJob? other) =>
        other is not null && Item == other.Item && FileName == other.FileName && Beside.SequenceEqual(other.Beside);

    public override int GetHashCode() => Item.GetHashCode();

    public void Run(SourceProductionContext output)
    {
        try
        {
            string? mistake = Item.Text is null ? "the file is not text: save it as UTF-8" : Item.Mistake;
            if (mistake is not null)
                output.ReportDiagnostic(BuildDiagnostic.Create(Error, PlaceOf(Item, 0), mistake));
            if (mistake is not null || Array.Exists(Beside, Uses))
                return;
            Grammar grammar = Read(Item, []);

            // Some limits show only when the grammar is rewritten.
            _ = new Parser(grammar);
            Report(grammar.Warnings, output);
            output.AddSource(FileName, new ParserWriter(new TypedGrammar(grammar.Model, Item.ClassName)).Write(Item));
        }
        catch (GrammarException failure)
        {
            Report(failure.Diagnostics, output);
        }
        catch (LimitException failure)
        {
            output.ReportDiagnostic(BuildDiagnostic.Create(Error, PlaceOf(Item, 0), failure.Message));
        }
    }

    private static Location PlaceOf(GrammarItem item, long offset)
    {
        string text = item.Text ?? "";
        int start = (int)Math.Min(offset, text.Length);
        int length = text.Skip(start).TakeWhile(c => char.IsLetterOrDigit(c) || c == '_').Count();
        var span = new TextSpan(start, Math.Min(Math.Max(1, length), text.Length - start));
        return Location.Create(item.Path, span, Microsoft.CodeAnalysis.Text.SourceText.From(text).Lines.GetLinePositionSpan(span));
    }

    /// <summary>A lexer or an imported grammar is a part of another, and gets no class of its own.</summary>
    private bool Uses(GrammarItem other)
    {
        List<GrammarItem> parts = [];
        try
        {
            if (other.Text?.Contains(Item.Name, StringComparison.Ordinal) == true)
                Read(other, parts);
        }
        catch (Exception failure) when (failure is GrammarException or LimitException)
        {
            // That one's own job reports it.
        }
        return parts.Exists(part => part.Path == Item.Path);
    }

    private Grammar Read(GrammarItem item, List<GrammarItem> parts)
    {
        return Grammar.Read(new GrammarFile(item.Text!, item.Path), item.Path, Find, new GrammarOptions { Start = item.Start });

        GrammarFile? Find(string name)
        {
            if (Beside.Append(Item).FirstOrDefault(other => other.Name == name) is not { Text: { } text } part)
                return null;
            parts.Add(part);
            return new GrammarFile(text, part.Path);
        }
    }

    private void Report(IEnumerable<Diagnostic> diagnostics, SourceProductionContext output)
    {
        foreach (Diagnostic each in diagnostics)
        {
            GrammarItem file = Array.Find(Beside, other => other.Path == each.Location.Path) ?? Item;
            string message = string.Join("; ", each.Notes.Prepend(each.Message).Append(each.Help).OfType<string>());
            output.ReportDiagnostic(BuildDiagnostic.Create(each.IsError ? Error : Warning, PlaceOf(file, each.Location.Offset), message));
        }
    }
}
