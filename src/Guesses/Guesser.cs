namespace Strands;

/// <summary>
/// Learns the guess from the true parse. It prefers the outermost list, whose context holds in the most places. Where the text that looks
/// like the start of its elements turns out to start those of an inner list, it takes that one, as for statements within a batch of T-SQL.
/// </summary>
/// <param name="session">The true parse.</param>
/// <param name="reach">A list is of use only if its latest element began within this many bytes.</param>
internal sealed class Guesser(TextSession session, long reach)
{
    private const int OddDistance = 37;

    private volatile Guess? _current;
    private volatile Guess? _refuted;
    private volatile CutPoint? _weakestRight;
    private int _minDepth;

    /// <summary>Any thread may read it.</summary>
    public Guess? Current => _current;

    /// <summary>Text that is far less like the guess's than any that has had its context is probably of another kind.</summary>
    public int MaxWeaknessOf(Guess guess) => _weakestRight is { } cut && cut.Guess == guess ? cut.Weakness + 1 : int.MaxValue;

    public void NoteRight(CutPoint cut) =>
        _weakestRight = _weakestRight is { } known && known.Guess == cut.Guess && known.Weakness > cut.Weakness ? known : cut;

    /// <summary>A cut may have been found before its guess proved wrong. Its place is still a likely one.</summary>
    public CutPoint Updated(CutPoint cut) => cut.Guess == _refuted ? cut with { Guess = _current! } : cut;

    /// <summary>
    /// For before a block is parsed to its end. Nothing can be learned just between two elements, and with rows of a fixed width every
    /// block may end there. So while it has no guess, it also looks a little earlier.
    /// </summary>
    public void LookBefore(long end)
    {
        long position = end - (OddDistance * session.Text.Codec.UnitBytes);
        if (_current is not null || position <= session.Position)
            return;
        session.Advance(position);
        Learn(works: false);
    }

    /// <summary>For after a block. A guess that <paramref name="works"/> gives way only to one further out.</summary>
    public void Learn(bool works) =>
        _current = Guess.Learn(session, session.Position - reach, _minDepth, works ? _current?.Depth : null) ?? _current;

    /// <summary>For when the true parse stands at a cut, and has another context there than was guessed.</summary>
    public void NoteWrong(CutPoint cut)
    {
        if (cut.Guess != _current)
            return;
        _refuted = cut.Guess;
        Guess? here = _minDepth == 0 ? Guess.Learn(session, cut.Position - 1, 0, null) : null;
        _minDepth = here?.Depth > cut.Guess.Depth ? here.Depth : 0;
        _current = here ?? Guess.Learn(session, session.Position - reach, 0, null) ?? _current;
    }
}
