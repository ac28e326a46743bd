namespace Strands;

/// <summary>
/// Words of a diagnostic that may name places. It keeps their positions, so that a document can put it into words again after an edit.
/// </summary>
/// <param name="parts">Strings, and positions as <see cref="long"/>.</param>
internal sealed class Phrase(params object[] parts)
{
    public static implicit operator Phrase(string words) => new(words);

    public static string Name(SourceLocation place) =>
        place.Line == 0 ? $"place {place.Offset}" : $"line {place.Line}, column {place.Column}";

    /// <summary>Another phrase can be a part of this one.</summary>
    public string In(SourceText? text) => parts is [string only] ? only : string.Concat(parts.Select(part => part switch
    {
        long position => Name(text!.Locate(position)),
        Phrase inner => inner.In(text),
        _ => part,
    }));

    public Phrase Shifted(long by) => new([.. parts.Select(part => part switch
    {
        long position => position + by,
        Phrase inner => inner.Shifted(by),
        _ => part,
    })]);
}
