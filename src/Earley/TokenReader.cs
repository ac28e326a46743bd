using System.Runtime.InteropServices;

namespace Strands;

/// <summary>A token from the caller, at a place.</summary>
internal readonly record struct PlacedToken(long Place, TokenId Kind, int Length, object? Value);

/// <summary>
/// Gives a recognizer the tokens of a caller. Positions are places. Several tokens may start at one place and end at different
/// ones; the parse then stands at the nearest end, and what the longer ones advanced waits in the recognizer's deferred items.
/// </summary>
internal sealed class TokenReader(Recognizer recognizer)
{
    // The end of each deferred item's token.
    private readonly List<long> _ends = [];
    private readonly List<TokenId> _kinds = [];
    private readonly List<PendingItem> _due = [];

    /// <summary>If set, it takes the values of the tokens that are alone at their place. They can then go onto the stack.</summary>
    public TokenValues? Values { get; init; }

    /// <summary>Whether a token that has been read ends beyond the current place.</summary>
    public bool HasTokensAhead => _ends.Count > 0;

    /// <summary>Reads a token at the current place, if the parse can use it.</summary>
    public bool TryRead(TokenId kind, int length, object? value) => HasTokensAhead
        ? TryRead([new PlacedToken(recognizer.Position, kind, length, value)])
        : TryRead(kind, recognizer.Position, length, value);

    /// <summary>Reads a token at a place, which after a repair may be further on.</summary>
    public bool TryRead(TokenId kind, long place, int length, object? value)
    {
        TokenClass token = recognizer.Grammar.Touching(recognizer.Grammar.ClassOf(kind));
        if (value is null || recognizer.Bocage is not { } bocage)
            return recognizer.Read(token, place, place + length);
        if (Values is null)
            return recognizer.Read(token, place, place + length, bocage.AddValue(value, place, place + length));
        bool isRead = recognizer.Read(token, place, place + length);
        if (isRead)
            Values.Add(place, value, recognizer.Budget);
        return isRead;
    }

    /// <summary>Reads those of some tokens, all at the current place, that the parse can use; and says whether there was one.</summary>
    public bool TryRead(ReadOnlySpan<PlacedToken> tokens)
    {
        long place = recognizer.Position;
        _kinds.Clear();
        foreach (PlacedToken token in tokens)
        {
            if (_kinds.BinarySearch(token.Kind) is int index and < 0)
                _kinds.Insert(~index, token.Kind);
        }
        if (!recognizer.Read(ClassOf(CollectionsMarshal.AsSpan(_kinds)), place, place, NodeId.None))
            return false;

        RuleTables tables = recognizer.Grammar.Tables;
        foreach (PlacedToken token in tokens)
        {
            Cause cause = recognizer.Bocage?.AddValue(token.Value, place, place + token.Length) ?? NodeId.None;
            foreach (PendingItem item in recognizer.Edge)
            {
                if (tables.TokenOf(tables.Passed(item.Dotted)) != token.Kind)
                    continue;
                recognizer.Deferred.Add(item with { Cause = cause });
                _ends.Add(place + token.Length);
            }
        }
        return TrySkip();
    }

    /// <summary>Gives up the current place, and moves to the next one at which a token ends.</summary>
    public bool TrySkip()
    {
        if (!HasTokensAhead)
            return false;
        long next = _ends.Min();
        List<PendingItem> deferred = recognizer.Deferred;
        _due.Clear();
        int kept = 0;
        for (int i = 0; i < _ends.Count; i++)
        {
            if (_ends[i] == next)
            {
                _due.Add(deferred[i]);
                continue;
            }
            deferred[kept] = deferred[i];
            _ends[kept] = _ends[i];
            kept++;
        }
        CollectionsMarshal.SetCount(deferred, kept);
        CollectionsMarshal.SetCount(_ends, kept);
        recognizer.MoveTo(next, CollectionsMarshal.AsSpan(_due));
        recognizer.AvoidStackOnce();
        return true;
    }

    /// <summary>Skips to a place, or past it if no token ends there. Says false if the parse cannot get that far.</summary>
    public bool TryReach(long place)
    {
        while (recognizer.Position < place && TrySkip())
        {
        }
        return recognizer.Position >= place;
    }

    /// <summary>
    /// Reads tokens that are in order of place, with <paramref name="offset"/> added to their places.
    /// Gives the index of the first that leaves the parse with no way on, or -1.
    /// </summary>
    public int ReadAll(ReadOnlySpan<PlacedToken> tokens, long offset)
    {
        for (int first = 0, end; first < tokens.Length; first = end)
        {
            PlacedToken token = tokens[first];
            for (end = first + 1; end < tokens.Length && tokens[end].Place == token.Place;)
                end++;
            if (!TryReach(token.Place + offset))
                return first;
            if (recognizer.Position > token.Place + offset)
                continue;
            bool isRead = end == first + 1 ? TryRead(token.Kind, token.Length, token.Value) : TryRead(tokens[first..end]);
            if (!isRead && !TrySkip())
                return first;
        }
        return -1;
    }

    private TokenClass ClassOf(ReadOnlySpan<TokenId> kinds) => recognizer.Grammar.Touching(recognizer.Grammar.ClassOf(kinds));
}
