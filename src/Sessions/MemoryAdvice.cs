namespace Strands;

/// <summary>Names what has taken a parse's memory, for the message of the limit.</summary>
internal static class MemoryAdvice
{
    public const string ForReading = "The input was parsed, and it is reading its forest that takes the rest.";

    public const string ForStrands = "Strands keep the text and the forest of all their chunks. Only records and values can be streamed.";

    // Unambiguous grammars of programming languages need 2 to 20 items for each token.
    private const int ManyItemsPerToken = 100;

    public static string For(Session session, SourceText? text, long lexerPosition)
    {
        long quarter = session.Budget.Limit / 4;
        Recognizer recognizer = session.Recognizer;
        if (text?.End - lexerPosition > 2 * quarter && session.Statistics.Chunks > 1)
            return $"One token, or one stretch of skipped text, goes on from {text!.Locate(lexerPosition)}.";
        if (recognizer.Bocage?.AmbiguityBytes > quarter || recognizer.Work > ManyItemsPerToken * (recognizer.Tokens + 1))
        {
            return "The grammar keeps many parses of this input alive. If it is ambiguous, it can need memory cubic in the input: "
                + "try 'strands ambiguity' on a short sample.";
        }
        if (recognizer.Bytes > quarter || recognizer.Depth * 256L > quarter)
            return "The input is nested very deeply. Right recursion counts as nesting: write long lists with *, + or left recursion.";
        return session.ExplainWaiting?.Invoke()
            ?? "The forest and the text grow with the input. To read a long input in bounded memory, use --each or --format none.";
    }
}
