namespace Strands;

/// <summary>The limits that Strands enforces.</summary>
public enum LimitKind
{
    /// <summary>The bytes that one parse may hold.</summary>
    Memory,

    /// <summary>The milliseconds that one parse may take.</summary>
    Time,

    /// <summary>The number of symbols written in a grammar.</summary>
    GrammarSize,

    /// <summary>The depth of groups in a rule or in a token.</summary>
    GrammarNesting,

    /// <summary>The count in a counted repetition.</summary>
    RepeatCount,

    /// <summary>The states of the lexer's automaton.</summary>
    LexerStates,

    /// <summary>The size of a grammar after it has been rewritten for the recognizer.</summary>
    RewrittenSize,

    /// <summary>The number of errors in an input, for a parse that recovers.</summary>
    Errors,
}
