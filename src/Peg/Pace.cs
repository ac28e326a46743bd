using System.Runtime.CompilerServices;

namespace Strands.Peg;

/// <summary>Looks at the clock and the cancellation once in so many units of work, to keep that cost out of hot loops.</summary>
internal struct Pace(Budget budget)
{
    private const int WorkBetweenChecks = 1 << 16;

    private int _left = WorkBetweenChecks;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Spend(int work)
    {
        if ((_left -= work) >= 0)
            return;
        _left = WorkBetweenChecks;
        budget.Check();
    }
}
