namespace Strands;

/// <summary>
/// The budget of a chunk that is parsed ahead. Its memory is lent until the parse adopts it. One thread uses it at a time.
/// </summary>
/// <param name="lender">That of the parse.</param>
/// <param name="maxBytes">The most that it lends.</param>
internal sealed class Loan(Budget lender, long maxBytes) : Budget(lender.Limit, null, lender.Cancellation)
{
    private long _bytes;
    private bool _isAdopted;

    public long Bytes => _bytes;

    public override void Charge(long bytes)
    {
        if (_isAdopted)
        {
            lender.Charge(bytes);
            return;
        }
        lender.Lend(bytes);
        if (bytes > 0 && (lender.IsLentOut || _bytes + bytes > maxBytes))
        {
            lender.Lend(-bytes);
            throw new LimitException(LimitKind.Memory, lender.Limit, "there is no memory to spare for parsing ahead.");
        }
        _bytes += bytes;
    }

    public override void Check() => lender.Check();

    /// <summary>Ends the loan. If the lender has room, the memory is its own from now on; otherwise it must be dropped.</summary>
    public bool TryAdopt()
    {
        _isAdopted = lender.Memory + _bytes <= lender.Limit;
        if (_isAdopted)
            lender.SetAside(-_bytes);
        else
            Forfeit();
        return _isAdopted;
    }

    /// <summary>Ends the loan, for memory that is left to the collector.</summary>
    public void Forfeit()
    {
        lender.Lend(-_bytes);
        _bytes = 0;
    }
}
