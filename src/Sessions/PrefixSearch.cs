namespace Strands;

/// <summary>Ends a parse at the last token after which the input could have ended.</summary>
internal static class PrefixSearch
{
    /// <summary>For a session that has read all that it can, and has kept its text.</summary>
    public static ParseResult Finish(TextSession session)
    {
        // Bytes that are not valid must not pass for the place where a match ends, unless no token could have followed anyway.
        if (session.EndInput() is not { } error
            || (error.Kind == DiagnosticKind.InvalidEncoding && session.Recognizer.Expect().Tokens.Length > 0))
        {
            return session.Finish();
        }

        // Asking after every token whether the input could end is slow, so it is done only when the last one was too far.
        if (!session.Recognizer.Expect().CanEnd)
        {
            if (FindLastEnd(session) is not { } end)
                return session.Finish(error);
            session.StartOver(session.Options.BuildForest);
            session.Scanner.MayRead = session.Scanner.HasState ? () => session.Recognizer.Tokens < end.Tokens : null;
            session.Advance(session.Scanner.HasState ? long.MaxValue : end.Position);
            session.Recognizer.CloseEdge();
        }
        return session.Finish(error: null);
    }

    private static (long Position, long Tokens)? FindLastEnd(TextSession session)
    {
        session.StartOver(buildsForest: false);
        (long, long)? end = null;
        bool Note()
        {
            end = session.Recognizer.Expect().CanEnd ? (session.Position, session.Recognizer.Tokens) : end;
            return true;
        }

        // Tokens with no text come several at a time.
        session.Scanner.MayRead = session.Scanner.HasState ? Note : null;
        while (Note() && session.TryReadOneToken())
        {
        }
        return end;
    }
}
