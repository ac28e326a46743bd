namespace Strands;

/// <summary>What a <see cref="Diagnostic"/> is about.</summary>
public enum DiagnosticKind
{
    /// <summary>The input cannot continue in this way.</summary>
    UnexpectedInput,

    /// <summary>The input ended too soon: more of it could have been accepted.</summary>
    UnexpectedEnd,

    /// <summary>Bytes are not valid in the text's encoding.</summary>
    InvalidEncoding,

    /// <summary>A mistake that makes a grammar unusable.</summary>
    GrammarError,

    /// <summary>A likely mistake in a grammar that can still be used.</summary>
    GrammarWarning,

    /// <summary>A span of the input has more than one reading. This is a warning.</summary>
    Ambiguity,
}
