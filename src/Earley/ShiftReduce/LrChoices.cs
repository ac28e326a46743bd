namespace Strands;

/// <summary>All that one state may do before one token: any number of reductions, and perhaps a shift.</summary>
internal sealed class LrChoices(Reduction[] reductions)
{
    /// <summary>Each of one rule.</summary>
    public Reduction[] Reductions { get; } = reductions;

    /// <summary>The state after the token; none if it cannot be shifted.</summary>
    public int Shift { get; init; }

    /// <summary>The kind of the token's leaf. It is negative if tokens tie and several can be used, which no one leaf can show.</summary>
    public int Kind { get; init; }

    /// <summary>If there is one reduction and no shift: that, together with the unit rules that are sure to follow it.</summary>
    public Reduction? Only { get; init => (field, Wrappers) = (value, value!.Wrappers); }

    /// <summary>Those of <see cref="Only"/>, one step nearer for the stack's inner loop.</summary>
    public int[] Wrappers { get; private init; } = [];

    /// <summary>With <see cref="Only"/>, its own number in the automaton.</summary>
    public int Number { get; init; }

    /// <summary>If the caller must be asked about the guard at this dot first. The other members then say nothing.</summary>
    public DottedId Question { get; init; } = DottedId.None;

    /// <summary>The automaton's memo of the state after each answer to that.</summary>
    public int[]? Answered { get; init; }

    /// <summary>The memo of <see cref="GreedyOptions"/>.</summary>
    public Reduction[]? Unbeaten { get; set; }

    public bool CanShift => Shift != LrAutomaton.NoState;

    public bool IsConflict => Reductions.Length + (CanShift ? 1 : 0) > 1;
}
