namespace Strands.Peg;

/// <summary>
/// The operations of the parsing machine. Its stack holds calls and choices. To <em>fail</em> is to pop it down to the latest
/// choice, and go on at that choice's target with the position and the log as they were.
/// </summary>
internal enum Op
{
    /// <summary>Consume a character of the set, or fail.</summary>
    Char,

    /// <summary>Consume a character of the set, or jump.</summary>
    CharOrJump,

    /// <summary>Consume characters of the set for as long as there are any.</summary>
    Span,

    /// <summary>Jump if the next code unit shows that no character of the set stands here.</summary>
    Test,

    Jump,

    /// <summary>Push a choice.</summary>
    Choice,

    /// <summary>Pop a choice, and jump.</summary>
    Commit,

    /// <summary>Commit if input was consumed since the choice. Otherwise fail, which ends the repetition.</summary>
    Repeat,

    /// <summary>Pop a choice, return to its position and log, and jump.</summary>
    BackCommit,

    Fail,

    /// <summary>Pop a choice, and fail.</summary>
    FailTwice,

    /// <summary>Push a call, and jump.</summary>
    Call,

    /// <summary>Pop a call, and go on after it.</summary>
    Return,

    /// <summary>Call a rule that makes a node.</summary>
    CallNode,

    /// <summary>Log the rule's node, and return.</summary>
    ReturnNode,

    /// <summary>
    /// Call a left-recursive rule at a precedence level. If it is running at this position, consume its seed or fail.
    /// Otherwise push a seed, a call, and a choice that leads to <see cref="Settle"/>.
    /// </summary>
    CallLeft,

    /// <summary>End a round of a left-recursive rule. A longer match becomes the seed, and the next round begins; or else fail.</summary>
    Grow,

    /// <summary>Pop a seed, and return with it as the match. Fail if no round has matched.</summary>
    Settle,

    /// <summary>Note in the seed that this base case has matched.</summary>
    MarkBase,

    /// <summary>Fail if this base case has matched in an earlier round, since it would do so again and be no longer.</summary>
    SkipBase,

    Accept,
    Reject,
}

/// <summary>One step of a program. The argument is the number of a set, of a rule or of a base case, or a precedence level.</summary>
internal record struct Instruction(Op Op, int Argument, int Target)
{
    public const int NoTarget = -1;
}
