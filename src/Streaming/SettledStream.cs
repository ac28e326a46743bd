using System.Runtime.ExceptionServices;

namespace Strands;

/// <summary>
/// A parse that reads as it goes. This thread winds and settles; what is settled becomes jobs for the workers, whose results come
/// out in order. It parses further ahead only while few jobs are waiting, so memory stays bounded.
/// </summary>
internal sealed class SettledStream<TResult>(BlockPump pump, Settler<TResult> settler)
{
    private const int JobsPerThread = 12;
    private const int HeldBytesPerThread = 4 << 20;

    private readonly Queue<(Task<TResult>? Work, Action? Step)> _begun = new();
    private readonly int _threads = pump.Session.Options.Jobs;
    private int _works;
    private ExceptionDispatchInfo? _failure;
    private bool _isEnded;

    /// <summary>What it refers to is valid until the next move.</summary>
    public TResult Current { get; private set; } = default!;

    /// <summary>Each thread can always have a job, however large their results.</summary>
    private bool IsFull => _begun.Count >= Math.Max(1, JobsPerThread * (_threads - 1))
        || (_works >= _threads && _works * settler.BytesOfJob >= (long)_threads * HeldBytesPerThread);

    /// <exception cref="ParseException">The input is rejected. It is thrown after the results of all that was settled.</exception>
    public async ValueTask<bool> MoveNextAsync()
    {
        while (true)
        {
            while (!IsFull && settler.Jobs.TryDequeue(out SettledJob<TResult> job, isEnded: _isEnded))
            {
                _begun.Enqueue((job.Work is null ? job.Done : pump.Workers.Add(job.Work, isUrgent: true), job.Step));
                _works += job.Step is null ? 1 : 0;
            }
            if (_begun.TryPeek(out (Task<TResult>? Work, Action? Step) next) && next.Work is null or { IsCompleted: true })
            {
                _begun.Dequeue();
                next.Step?.Invoke();
                if (next.Work is null)
                    continue;
                _works--;
                Current = next.Work.GetAwaiter().GetResult();
                return true;
            }
            if (_isEnded && next.Work is null)
            {
                _failure?.Throw();
                return false;
            }
            if (next.Work is not null && (_isEnded || IsFull || pump.Session.Budget.IsLentOut))
                await pump.HelpAsync(next.Work).ConfigureAwait(false);
            else
                await ParseFurtherAsync(next.Work).ConfigureAwait(false);
        }
    }

    private async ValueTask ParseFurtherAsync(Task? wake)
    {
        try
        {
            _isEnded = !await pump.StepAsync(wake).ConfigureAwait(false);
            if (_isEnded)
                settler.SettleRest();
            else
                settler.AfterStep();
            if (!_isEnded)
                pump.Session.NoteRest();
            _isEnded |= settler.IsDone;
        }
        catch (Exception failure)
            when (failure is ParseException or IOException or InvalidDataException or LimitException { Limit: not LimitKind.Time })
        {
            // One thread would have handed out all that was settled before it came to this.
            _failure = ExceptionDispatchInfo.Capture(failure);
            _isEnded = true;
            if (failure is LimitException { Limit: LimitKind.Errors })
                settler.SettleBeforeLastError();
        }
        pump.Session.UpdateStatistics();
    }
}
