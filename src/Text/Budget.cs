using System.Diagnostics;
using System.Globalization;
using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>
/// The memory and time that one parse may use, and its cancellation. All threads of the parse share it.
/// <para>
/// What a parse holds only because it has several threads is <em>lent</em>: chunks parsed ahead, and settled ones that are still being
/// read. Nothing is lent beyond a quarter of the limit, or beyond what is free, and what is lent never makes the parse itself fail.
/// So the number of threads does not decide whether the limit is met.
/// </para>
/// </summary>
internal class Budget(long? maxMemory, TimeSpan? timeout, CancellationToken cancellation)
{
    // The rest is for what is not counted: the runtime, the grammar's tables, garbage, and the old copy of an array that grows.
    private const double ShareOfAvailableMemory = 0.6;

    // Smaller parses never ask how much memory there is.
    private const long AlwaysAvailable = 1 << 22;

    // Under a lower limit, it is the parse's fixed tables that do not fit.
    private const long EnoughForShortInput = 1 << 16;

    [ThreadStatic]
    private static long _readingSince;

    private long _started = Stopwatch.GetTimestamp();
    private CancellationToken _cancellation = cancellation;
    private long _maxMemory;
    private long _memory;
    private long _lent;
    private volatile bool _isStopped;

    /// <summary>For storage whose end nobody sees, since the collector takes it.</summary>
    public static Budget Unlimited { get; } = new Uncounted();

    /// <summary>The most bytes that may be held.</summary>
    public long Limit => _maxMemory != 0
        ? _maxMemory
        : _maxMemory = maxMemory ?? (long)(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes * ShareOfAvailableMemory);

    /// <summary>The bytes now held, without those that are lent.</summary>
    public long Memory => Volatile.Read(ref _memory);

    public bool IsLentOut => Volatile.Read(ref _lent) is var lent && lent > Math.Min(Limit / 4, Limit - Memory);

    /// <summary>Says in a sentence or two what takes the memory, and what to do about it.</summary>
    public Func<string>? Explain { get; set; }

    public CancellationToken Cancellation => _cancellation;

    /// <summary>Whether the message of the time limit is to point to the profiler.</summary>
    public bool CanBeProfiled { get; set; }

    /// <summary>How long a wait may last before <see cref="Check"/> would throw.</summary>
    public TimeSpan TimeLeft => timeout is { } limit && limit.TotalMilliseconds < int.MaxValue
        ? TimeSpan.FromMilliseconds(Math.Max(0, (limit - Stopwatch.GetElapsedTime(_started)).TotalMilliseconds) + 1)
        : Timeout.InfiniteTimeSpan;

    /// <summary>An account of its own under the same limit on memory, which begins with some bytes held.</summary>
    public Budget Fork(long held = 0) => new(maxMemory, timeout, _cancellation) { _memory = held, _isStopped = true, Explain = Explain };

    /// <summary>An account for what the collector will take, which begins with all that is held now, and has the same clock.</summary>
    public Budget ForkHolding() =>
        new(maxMemory, timeout, _cancellation) { _memory = Memory, _started = _started, _isStopped = _isStopped, Explain = Explain };

    /// <summary>Counts memory that is about to be taken or, if negative, was given up.</summary>
    public virtual void Charge(long bytes)
    {
        long memory = Interlocked.Add(ref _memory, bytes);
        if (bytes <= 0 || (maxMemory is null && memory < AlwaysAvailable) || memory <= Limit)
            return;
        Interlocked.Add(ref _memory, -bytes);
        throw OutOfMemory();
    }

    /// <summary>Counts bytes as lent or, if negative, as returned.</summary>
    public void Lend(long bytes) => Interlocked.Add(ref _lent, bytes);

    /// <summary>Counts bytes that are held as lent instead or, if negative, the other way round.</summary>
    public void SetAside(long bytes)
    {
        Interlocked.Add(ref _memory, -bytes);
        Lend(bytes);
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
    public virtual void Check()
    {
        _cancellation.ThrowIfCancellationRequested();
        if (timeout is not { } limit || (_isStopped ? _readingSince : _started) is not (not 0 and long since)
            || Stopwatch.GetElapsedTime(since) <= limit)
            return;
        string work = _isStopped ? "reading the forest" : "the parse";
        throw new LimitException(LimitKind.Time, (long)limit.TotalMilliseconds, string.Create(CultureInfo.InvariantCulture,
            $"{work} took longer than the time limit of {limit.TotalSeconds} s. Raise it with --timeout, or ParseOptions.Timeout.")
            + (CanBeProfiled ? " 'strands profile', or Parser.Profile, shows what takes the time." : ""));
    }

    /// <summary>Checks now and then, in a loop that counts its steps.</summary>
    public void CheckAt(int step)
    {
        if ((step & 1023) == 1023)
            Check();
    }

    /// <summary>The parse is over. From now on each reading of its forest has the whole time limit.</summary>
    public void StopClock() => _isStopped = true;

    /// <summary>For a result that outlives the request that made it.</summary>
    public void ForgetCancellation() => _cancellation = default;

    /// <summary>Starts this thread's clock for one reading of the forest, until the result is disposed.</summary>
    public Reading BeginReading()
    {
        _cancellation.ThrowIfCancellationRequested();
        return new Reading(Stopwatch.GetTimestamp());
    }

    /// <summary>Makes one reading of some steps. The time between them is the caller's, and does not count.</summary>
    public IEnumerable<T> Timed<T>(IEnumerable<T> steps)
    {
        using IEnumerator<T> step = steps.GetEnumerator();
        for (long spent = 0; ;)
        {
            using (var reading = new Reading(timeout is null ? 0 : Stopwatch.GetTimestamp() - spent))
            {
                Check();
                if (!step.MoveNext())
                    yield break;
                spent = timeout is null ? 0 : Stopwatch.GetTimestamp() - _readingSince;
            }
            yield return step.Current;
        }
    }

    private LimitException OutOfMemory()
    {
        (double size, string unit) = Limit < 1 << 10 ? (Limit, "bytes")
            : Limit < 1 << 20 ? (Limit / 1024.0, "KB")
            : (Limit / 1048576.0, "MB");
        string? cause = Limit < EnoughForShortInput ? "Even a short input needs tables, for which 64 KB is enough." : Explain?.Invoke();
        return new(LimitKind.Memory, Limit, string.Create(CultureInfo.InvariantCulture,
            $"the parse needs more than the memory limit of {size:0.##} {unit}. "
            + $"Raise it with --max-memory, or ParseOptions.MaxMemory. {cause}").TrimEnd());
    }

    /// <summary>A reading within another, as in a function of the caller's, has a clock of its own for as long as it lasts.</summary>
    internal readonly ref struct Reading
    {
        private readonly long _outer = _readingSince;

        public Reading(long since) => _readingSince = since;

        public void Dispose() => _readingSince = _outer;
    }

    private sealed class Uncounted() : Budget(long.MaxValue, null, default)
    {
        public override void Charge(long bytes)
        {
        }
    }
}
