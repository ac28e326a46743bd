using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace Strands.Generator;

/// <summary>
/// Generated code, line by line. Text from a grammar gets into it only through <see cref="Literal"/> and <see cref="Summary"/>.
/// </summary>
internal sealed class CodeText
{
    public const string NodeType = "global::Strands.Node";

    private readonly StringBuilder _text = new();
    private int _depth;

    public static string Literal(string? text) => text is null ? "null" : SymbolDisplay.FormatLiteral(text, quote: true);

    public void Line(string line = "") => _text.Append(' ', line == "" ? 0 : 4 * _depth).Append(line).Append('\n');

    /// <summary>Begins a member, with its comment.</summary>
    public void Summary(string text)
    {
        if (_text[^2] != '{')
            Line();
        Line($"/// <summary>{string.Concat(text.Select(Escaped))}</summary>");

        static string Escaped(char c) =>
            c is '<' or '>' or '&' ? $"&#{(int)c};" : c is >= ' ' and <= '~' || char.IsLetter(c) ? $"{c}" : "?";
    }

    public void Block(string header, Action body)
    {
        Line(header);
        Line("{");
        _depth++;
        body();
        _depth--;
        Line("}");
    }

    public override string ToString() => _text.ToString();
}
