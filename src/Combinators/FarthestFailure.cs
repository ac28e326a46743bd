using System.Buffers;
using System.Text;

namespace Strands.Combinators;

/// <summary>Finds what could have stood where a parse stopped. It parses again to do so, which spares accepted inputs the cost.</summary>
internal sealed class FarthestFailure
{
    private readonly List<(TerminalExpression Terminal, bool HasBegun)> _expected = [];
    private bool _canEnd;

    private FarthestFailure(int position) => Position = position;

    public int Position { get; }

    public static Diagnostic Explain(ExpressionGraph graph, string text, int position, string? path, Budget budget)
    {
        // The first parse is garbage by now.
        budget.Charge(-budget.Memory);
        var failure = new FarthestFailure(position);
        new MemoizedParse(graph, text, budget, keepsWays: false, failure).Run();

        OperationStatus status = Rune.DecodeFromUtf16(text.AsSpan(position), out _, out int length);
        var source = SourceText.Of(text, path);
        var span = SourceSpan.OfChars(source, position, position + length);
        if (position == text.Length)
            return new(DiagnosticKind.UnexpectedEnd, $"unexpected {SyntaxErrors.EndOfInput}", span) { Expected = failure.Names(graph) };
        if (status != OperationStatus.Done)
            return InputErrors.InvalidBytes(source, head: [], span.Start);
        string found = text.Substring(position, length);
        return new(DiagnosticKind.UnexpectedInput, $"unexpected {DisplayText.Quote(found)}", span)
        {
            Found = found,
            Expected = failure.Names(graph),
        };
    }

    /// <summary>Notes a terminal that was tried at <paramref name="start"/>, and did not fit at <paramref name="mismatch"/>.</summary>
    public void Expect(TerminalExpression terminal, int start, int mismatch)
    {
        if (mismatch == Position)
            _expected.Add((terminal, start < mismatch));
    }

    /// <summary>Notes that the input could have ended at <paramref name="position"/>.</summary>
    public void ExpectEnd(int position) => _canEnd = position == Position;

    private string[] Names(ExpressionGraph graph)
    {
        IEnumerable<string> terminals = _expected
            .OrderBy(expected => graph[expected.Terminal].Index)
            .Select(expected => expected.HasBegun ? $"the rest of {expected.Terminal.Display}" : expected.Terminal.Display)
            .Distinct();
        return _canEnd ? [.. terminals, SyntaxErrors.EndOfInput] : [.. terminals];
    }
}
