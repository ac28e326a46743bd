using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>The memory and time that one parse may use, and its cancellation. All threads of the parse share it.</summary>
internal sealed class Budget(long? maxMemory, TimeSpan? timeout, CancellationToken cancellation)
{
    // The rest is for what is not counted: the runtime, the grammar's tables, garbage, and the old copy of an array that grows.
    private const double ShareOfAvailableMemory = 0.6;

    // Smaller parses never ask how much memory there is.
    private const long AlwaysAvailable = 1 << 22;

    private readonly long _started = Stopwatch.GetTimestamp();
    private long _maxMemory;
    private long _memory;
    private volatile bool _isStopped;

    /// <summary>The most bytes that may be held.</summary>
    public long Limit => _maxMemory != 0
        ? _maxMemory
        : _maxMemory = maxMemory ?? (long)(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes * ShareOfAvailableMemory);

    /// <summary>The bytes now held.</summary>
    public long Memory => Volatile.Read(ref _memory);

    /// <summary>For storage whose end nobody sees, since the collector takes it.</summary>
    public static Budget Unlimited { get; } = new(long.MaxValue, null, default);

    /// <summary>An account of its own under the same limit on memory, for a result that may outlive this one.</summary>
    public Budget Fork() => new(maxMemory, null, cancellation);

    /// <summary>Counts memory that is about to be taken or, if negative, was given up.</summary>
    public void Charge(long bytes)
    {
        long memory = Interlocked.Add(ref _memory, bytes);
        if (bytes <= 0 || (maxMemory is null && memory < AlwaysAvailable))
            return;
        if (memory > Limit)
        {
            Interlocked.Add(ref _memory, -bytes);
            throw OutOfMemory(Limit);
        }
    }

    /// <summary>Doubles an array, and counts the growth.</summary>
    public void Grow<T>(ref T[] array)
    {
        long length = Math.Max(16, 2L * array.Length);
        if (length > Array.MaxLength)
            throw TooManyParts();
        Charge((length - array.Length) * Unsafe.SizeOf<T>());
        Array.Resize(ref array, (int)length);
    }

    /// <summary>The exception for more nodes or items than an <see cref="int"/> can number.</summary>
    public LimitException TooManyParts() => new(
        LimitKind.Memory, Memory, "the parse needs more than 2^31 nodes or items in one piece. Parse it in strands, or record by record.");

    /// <summary>Throws if the parse was cancelled or is out of time.</summary>
    public void Check()
    {
        cancellation.ThrowIfCancellationRequested();
        if (_isStopped || timeout is not { } limit || Stopwatch.GetElapsedTime(_started) <= limit)
            return;
        throw new LimitException(LimitKind.Time, (long)limit.TotalMilliseconds, string.Create(CultureInfo.InvariantCulture,
            $"the parse took longer than the time limit of {limit.TotalSeconds} s. Raise it with --timeout, or ParseOptions.Timeout."));
    }

    /// <summary>How long a wait for input may last before <see cref="Check"/> would throw.</summary>
    public TimeSpan TimeLeft => timeout is { } limit && limit.TotalMilliseconds < int.MaxValue
        ? TimeSpan.FromMilliseconds(Math.Max(0, (limit - Stopwatch.GetElapsedTime(_started)).TotalMilliseconds) + 1)
        : Timeout.InfiniteTimeSpan;

    /// <summary>The parse is over: later work on its forest takes what time it likes.</summary>
    public void StopClock() => _isStopped = true;

    private static LimitException OutOfMemory(long limit) => new(LimitKind.Memory, limit, string.Create(CultureInfo.InvariantCulture,
        $"the parse needs more than the memory limit of {limit / 1048576.0:0.##} MB. "
        + $"Raise it with --max-memory, or ParseOptions.MaxMemory. "
        + $"A context-free grammar that is ambiguous can need memory cubic in the input: try 'strands ambiguity' on a short sample. "
        + $"One that is not can read a long input in bounded memory, with --each or --format none."));
}
