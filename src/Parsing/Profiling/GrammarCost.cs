using System.Globalization;

namespace Strands;

/// <summary>One rule or token that makes a parse slow, with the cause and what to change. <see cref="ToString"/> shows its line.</summary>
public sealed class GrammarCost
{
    private readonly Diagnostic _drawn;

    internal GrammarCost(CostCause cause, string symbol, SourceSpan place, CostLog.Entry entry, double share, SourceLocation firstInInput)
    {
        (Cause, Symbol, Share, Count, FirstInInput) = (cause, symbol, share, entry.Count, firstInInput);
        (Message, Help) = Explain(cause, symbol, entry.Most);
        _drawn = new Diagnostic(DiagnosticKind.GrammarWarning, Message, place)
        {
            Notes = [string.Create(CultureInfo.InvariantCulture, $"{Count:N0} time{(Count == 1 ? "" : "s")}, first at {firstInInput}")],
            Help = Help,
        };
    }

    /// <summary>Why it is slow.</summary>
    public CostCause Cause { get; }

    /// <summary>The rule or the token, as the grammar writes it.</summary>
    public string Symbol { get; }

    /// <summary>Its place in the grammar: that of the alternative, if one is to blame.</summary>
    public SourceLocation Location => _drawn.Location;

    /// <summary>Its estimated part of the parse's time, from 0 to 1.</summary>
    public double Share { get; }

    /// <summary>How often the cause arose.</summary>
    public long Count { get; }

    /// <summary>The first place in the input where it did.</summary>
    public SourceLocation FirstInInput { get; }

    /// <summary>The cause, in one line.</summary>
    public string Message { get; }

    /// <summary>What to change in the grammar.</summary>
    public string Help { get; }

    /// <summary>Draws it in several lines, the first of them <c>PATH:LINE:COLUMN: SHARE%: MESSAGE</c>.</summary>
    public override string ToString() => _drawn.Draw(string.Create(CultureInfo.InvariantCulture, $"{100 * Share:0}%"));

    private static (string Message, string Help) Explain(CostCause cause, string symbol, int tokens) => cause switch
    {
        CostCause.Ambiguity => (
            $"{symbol} matches the same text in several ways",
            "leave the text only one reading; 'strands ambiguity' on a short sample shows two of them"),
        CostCause.Lookahead => (
            $"the parser looks up to {tokens} token{(tokens == 1 ? "" : "s")} ahead to tell whether {symbol} ends",
            "where alternatives begin with the same text, let them read it through the same rule, and differ only after it"),
        CostCause.BroadToken => (
            $"{symbol} matches where the parser cannot use it, so the text is matched again",
            $"make {symbol} exclude the text of the tokens that stand there, or give it a first character of its own"),
        CostCause.SlowToken => (
            $"{symbol} is matched a character at a time, since it reads past its end, looks around or runs your code",
            "let the token end where its pattern stops matching, with no look-behind; a character class can often replace a look-ahead"),
        CostCause.TiedTokens => (
            $"{symbol} and another token match the same text, and the parser can use both",
            "give one of them a higher @priority, or use one token in both places"),
        CostCause.GeneralRule => (
            $"{symbol} needs the general parser: it has a lazy loop, ranked children, or an early or repeated way to match nothing",
            "use a greedy loop, and let the rule match nothing in only one way, written last"),
        _ => (
            $"{symbol} is nested too deeply, or has too many children, for the stack",
            "write a long list with *, + or left recursion, and not with right recursion; a list that is merely long needs no change"),
    };
}
