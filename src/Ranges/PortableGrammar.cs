namespace Strands;

/// <summary>A grammar as plain data, for another process: its files, and the options that matter once those have been read.</summary>
internal sealed record PortableGrammar(
    int Notation, string Text, Dictionary<string, string> Parts, string? Start, int Size, int Nesting, int RepeatCount, int LexerStates,
    int RewrittenSize)
{
    /// <summary>Null for a grammar that was built in code.</summary>
    public static PortableGrammar? Of(Grammar grammar)
    {
        (GrammarOrigin origin, GrammarOptions given) = (grammar.Model.Origin, grammar.Model.Options);
        return origin.Notation == GrammarNotation.Code ? null : new(
            (int)origin.Notation, origin.Text(), origin.Parts.ToDictionary(), given.Start, given.MaxSize, given.MaxNesting,
            given.MaxRepeatCount, given.MaxLexerStates, given.MaxRewrittenSize);
    }

    public Grammar Read() => Grammar.Read(
        (GrammarNotation)Notation,
        new GrammarFile(Text),
        name => Parts.TryGetValue(name, out string? text) ? new GrammarFile(text) : null,
        new GrammarOptions
        {
            Start = Start,
            MaxSize = Size,
            MaxNesting = Nesting,
            MaxRepeatCount = RepeatCount,
            MaxLexerStates = LexerStates,
            MaxRewrittenSize = RewrittenSize,
        });
}
