using System.Globalization;

namespace Strands;

/// <summary>A place in an input or in a grammar.</summary>
public readonly record struct SourceLocation
{
    internal SourceLocation(string? path, long offset, long line, long column)
    {
        Path = path;
        Offset = offset;
        Line = line;
        Column = column;
    }

    /// <summary>The name of the text, if it was given one.</summary>
    public string? Path { get; }

    /// <summary>The distance from the start, in the units that the text was given in: chars, bytes, or the places of tokens.</summary>
    public long Offset { get; }

    /// <summary>The line, from 1. It is 0 where there is no text, as in a grammar built in code.</summary>
    public long Line { get; }

    /// <summary>The column in code points, from 1.</summary>
    public long Column { get; }

    /// <summary>Gives <c>PATH:LINE:COLUMN</c>, without the parts that are unknown.</summary>
    public override string ToString() =>
        Line == 0 ? Path ?? "" : string.Create(CultureInfo.InvariantCulture, $"{Path}{(Path is null ? "" : ":")}{Line}:{Column}");
}
