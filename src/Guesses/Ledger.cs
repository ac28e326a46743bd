using System.Diagnostics;
using System.Runtime;

namespace Strands;

/// <summary>
/// Keeps account of what guessing has saved and cost, and stops it while the loss exceeds a small share of the input so far. It goes by the
/// clock, so it holds whatever makes a guess dear. Times come as stopwatch ticks, and are entered as the bytes that the sequential code
/// would have parsed meanwhile. So a slow start, while code is compiled, weighs no more than the rest.
/// </summary>
/// <param name="threads">Those of the parse.</param>
/// <param name="blockBytes">The size of a block.</param>
/// <param name="isLenient">Guessing never stops, as for a caller who has chosen the chunks.</param>
internal sealed class Ledger(int threads, int blockBytes, bool isLenient)
{
    private const double ShareToRisk = 0.04;
    private const int BytesToRisk = 2 << 20;

    // A gain covers only this many bytes of later losses, so that an input which turns bad does not use it all up.
    private const int MaxBytesSaved = 4 << 20;

    private const double MaxBlindSlowdown = 4;
    private const double MaxCheapSlowdown = 1.6;

    // The weight that earlier measurements of the rate keep, at each new one.
    private const double Memory = 0.7;
    private const int MinBytesForRate = 1 << 14;

    private double _balance = BytesToRisk;
    private (double Bytes, double Ticks) _sample;
    private double _ticksPerByte;
    private volatile bool _allowsGuessing = true;

    /// <summary>The time in ticks, without what this thread has spent on compiling code, which happens only once.</summary>
    public static long Now =>
        Stopwatch.GetTimestamp() - (long)(JitInfo.GetCompilationTime(currentThread: true).TotalSeconds * Stopwatch.Frequency);

    /// <summary>Any thread may ask.</summary>
    public bool AllowsGuessing => _allowsGuessing;

    /// <summary>Whether a blind parse that has come so far in some time may go on.</summary>
    public bool IsQuickEnough(long bytes, long ticks) => isLenient || Volatile.Read(ref _ticksPerByte) is not (> 0 and double rate)
        || ticks < MaxBlindSlowdown * rate * (bytes + (blockBytes / 4)) * Math.Max(1, (double)threads / Environment.ProcessorCount);

    /// <summary>Whether a worker has been nearly as quick as the sequential code.</summary>
    public bool IsCheap(long bytes, long ticks) => !isLenient && ticks < MaxCheapSlowdown * _ticksPerByte * bytes;

    /// <summary>For text that the sequential code has parsed, on any thread.</summary>
    public void NoteRate(long bytes, long ticks)
    {
        if (bytes < MinBytesForRate || ticks <= 0)
            return;
        _sample = ((_sample.Bytes * Memory) + bytes, (_sample.Ticks * Memory) + ticks);
        Volatile.Write(ref _ticksPerByte, _sample.Ticks / _sample.Bytes);
    }

    /// <summary>Enters one block of the input, and says whether guessing has gained time on it.</summary>
    /// <param name="bytes">Its length.</param>
    /// <param name="usedBytes">The text that the true parse could skip.</param>
    /// <param name="workerTicks">What a worker spent on it.</param>
    /// <param name="windingTicks">What the true parse spent on skipping.</param>
    public bool Enter(long bytes, long usedBytes, long workerTicks, long windingTicks)
    {
        if (isLenient || _ticksPerByte == 0)
            return usedBytes > 0;

        // Work that is of no use may also keep the true parse waiting. Work that is of use is never very slow, unless its thread has
        // paused.
        double cost = (windingTicks + (workerTicks * Math.Min(1, (usedBytes > 0 ? 1.0 : 1.5) / threads))) / _ticksPerByte;
        double gain = usedBytes - (usedBytes > bytes / 2 ? Math.Min(cost, MaxBlindSlowdown * usedBytes) : cost);
        _balance = Math.Min(_balance + gain + (ShareToRisk * bytes), (double)MaxBytesSaved * Math.Max(1, threads / 2));
        _allowsGuessing = _balance > 0;
        return gain > 0;
    }
}
