using System.Runtime.InteropServices;

namespace Strands;

/// <summary>Whether a look-around holds at a place, for a thread that remembers this.</summary>
internal sealed record Question(Look Look, Recall? Recall);

/// <summary>The answers that a state has been given at its place.</summary>
internal sealed record Answers(Question Question, bool Holds, Answers? Earlier);

/// <summary>What a state does before one code point, or before the end of the input.</summary>
/// <param name="Matches">The tokens that end before it.</param>
/// <param name="Next">The state after it.</param>
/// <param name="Question">If set, the other two depend on this, and say nothing.</param>
internal sealed record DfaMove(AcceptSet Matches, DfaState Next, Question? Question = null);

/// <summary>Some tokens that match one text.</summary>
/// <param name="tokens">In rising order.</param>
internal sealed class AcceptSet(TokenId[] tokens)
{
    public static AcceptSet Empty { get; } = new([]);

    public TokenId[] Tokens { get; } = tokens;

    /// <summary>The lexicon's memo of what they mean.</summary>
    public Lexeme? Lexeme { get; set; }
}

/// <summary>
/// A state of the <see cref="Dfa"/>: the <em>threads</em> of the <see cref="Nfa"/> that the text so far can reach. It compares by
/// value, and says all about a match in progress, so it stays usable when the cache that it came from is emptied.
/// </summary>
internal sealed class DfaState : IEquatable<DfaState>
{
    /// <summary>In place of a code point, before the start of the input and after its end.</summary>
    public const int NoCharacter = -1;

    private readonly int _hash;

    public DfaState(int[] threads, Recall?[]? recalls, int behind, bool isStart, Answers? answers)
    {
        Threads = threads;
        Recalls = recalls;
        Behind = behind;
        IsStart = isStart;
        Answers = answers;
        var hash = new HashCode();
        hash.AddBytes(MemoryMarshal.AsBytes(threads.AsSpan()));
        foreach (Recall? recall in recalls ?? [])
            hash.Add(recall);
        _hash = hash.ToHashCode() + behind + (answers?.GetHashCode() ?? 0);
    }

    /// <summary>No token can match from it.</summary>
    public static DfaState Dead { get; } = new([], null, 0, false, null);

    /// <summary>Each is twice its node, plus one if it has passed a lazy fork. Those of one token are together.</summary>
    public int[] Threads { get; }

    /// <summary>What each thread remembers; null if none remembers anything.</summary>
    public Recall?[]? Recalls { get; }

    /// <summary>If it is conditional, a code point that look-behind cannot tell from the last one read.</summary>
    public int Behind { get; }

    /// <summary>It stands before a token, so it accepts nothing: no token is empty.</summary>
    public bool IsStart { get; }

    public Answers? Answers { get; }

    /// <summary>The tokens that match here whatever follows.</summary>
    public AcceptSet Matches { get; set; } = AcceptSet.Empty;

    /// <summary>The tokens that more text, or its end, could make match.</summary>
    public TokenId[] Ahead { get; set; } = [];

    /// <summary>The same as a mask.</summary>
    public UInt128 AheadMask { get; set; }

    /// <summary>Of those, the tokens that are within a nesting, or that wait for a delimiter to come again.</summary>
    public TokenId[] Unclosed { get; set; } = [];

    /// <summary>The tokens that were given up for having too many threads.</summary>
    public TokenId[] Overflowed { get; set; } = [];

    /// <summary>Some thread waits at a look-around.</summary>
    public bool IsConditional { get; set; }

    /// <summary>Its place in the cache; null once that has been emptied.</summary>
    public CachedState? Cached { get; set; }

    public bool Equals(DfaState? other) => ReferenceEquals(this, other) || (other is not null && _hash == other._hash
        && Behind == other.Behind && IsStart == other.IsStart && Answers == other.Answers && Threads.AsSpan().SequenceEqual(other.Threads)
        && (Recalls is null ? other.Recalls is null : Recalls.AsSpan().SequenceEqual(other.Recalls, comparer: null)));

    public override bool Equals(object? obj) => Equals(obj as DfaState);

    public override int GetHashCode() => _hash;
}
