using System.Runtime.ExceptionServices;

namespace Strands;

/// <summary>
/// A parse that reads as it goes. This thread winds and settles; what is settled becomes jobs for the workers, whose results come
/// out in order. It parses further ahead only while few jobs are waiting, so memory stays bounded.
/// </summary>
internal sealed class SettledStream<TResult>(ChunkDriver driver, Settler<TResult> settler)
{
    private const int JobsPerThread = 12;
    private const int MaxJobs = 96;

    private readonly Queue<(Task<TResult>? Work, Action? Step)> _begun = new();
    private readonly int _maxBegun = Math.Clamp(JobsPerThread * (driver.Session.Options.Jobs - 1), 1, MaxJobs);
    private ExceptionDispatchInfo? _failure;
    private bool _isEnded;

    /// <summary>What it refers to is valid until the next move.</summary>
    public TResult Current { get; private set; } = default!;

    /// <exception cref="ParseException">The input is rejected. It is thrown after the results of all that was settled.</exception>
    public async ValueTask<bool> MoveNextAsync()
    {
        while (true)
        {
            while (_begun.Count < _maxBegun && settler.Jobs.TryDequeue(out SettledJob<TResult> job))
                _begun.Enqueue((job.Work is null ? null : driver.Workers.Add(job.Work, isUrgent: true), job.Step));
            if (_begun.TryPeek(out (Task<TResult>? Work, Action? Step) next) && next.Work is null or { IsCompleted: true })
            {
                _begun.Dequeue();
                next.Step?.Invoke();
                if (next.Work is null)
                    continue;
                Current = next.Work.GetAwaiter().GetResult();
                return true;
            }
            if (_isEnded && next.Work is null)
            {
                _failure?.Throw();
                return false;
            }
            if (next.Work is not null && (_isEnded || _begun.Count == _maxBegun || driver.Session.Budget.IsLentOut))
                await driver.HelpAsync(next.Work).ConfigureAwait(false);
            else
                await ParseFurtherAsync(next.Work).ConfigureAwait(false);
        }
    }

    private async ValueTask ParseFurtherAsync(Task? wake)
    {
        try
        {
            _isEnded = !await driver.StepAsync(wake).ConfigureAwait(false);
            if (_isEnded)
                settler.SettleRest();
            else
                settler.AfterStep();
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
        driver.Session.UpdateStatistics();
    }
}
