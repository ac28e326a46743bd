using System.Collections;

namespace Strands.Combinators;

/// <summary>
/// Goes through the readings of a match by backtracking. A reading is a trail of steps, into and out of each match in it.
/// The next reading keeps that trail up to the last match with a way untried.
/// </summary>
internal sealed class ReadingWalker
{
    private const int StepBytes = 64;

    private readonly List<Step> _trail = [];

    // The places in the trail of the steps into matches that have a way untried.
    private readonly Stack<int> _forks = new();

    // The matches of rules that the trail is inside. To enter one again would be to go round a cycle.
    private readonly HashSet<Match> _openRules = [];

    public static IEnumerable<object?> Values(Match whole, string text, ParseOptions options, CancellationToken cancellation)
    {
        var walker = new ReadingWalker();
        Step? fork = new(whole, Way: 0, Next: null);
        while (fork is not null && walker.TryComplete(fork, options.NewBudget(cancellation)))
        {
            yield return walker.Evaluate(text);
            fork = walker.Backtrack();
        }
    }

    /// <summary>Extends the trail to a whole reading. Says false if all that are left go round cycles.</summary>
    private bool TryComplete(Step? step, Budget budget)
    {
        while (step is not null)
        {
            budget.Check();
            budget.Charge(((long)_trail.Count * StepBytes) - budget.Memory);
            if (step.IsLeaving)
                step = Leave(step);
            else if (!_openRules.Contains(step.Match))
                step = Enter(step);
            else if ((step = Backtrack()) is null)
                return false;
        }
        return true;
    }

    private Step Enter(Step step)
    {
        if (step.Way + 1 < step.Match.WayCount)
            _forks.Push(_trail.Count);
        Step next = step with { EnteredAt = _trail.Count };
        Record(step);
        (Match? left, Match? right) = step.Match[step.Way];
        next = right is null ? next : new Step(right, Way: 0, next);
        return left is null ? next : new Step(left, Way: 0, next);
    }

    private Step? Leave(Step step)
    {
        // A rule that matches nothing has one reading, however many ways it could do so.
        if (step.Match is { Expression: RuleExpression, IsEmpty: true })
        {
            while (_forks.TryPeek(out int fork) && fork >= step.EnteredAt)
                _forks.Pop();
        }
        Record(step);
        return step.Next;
    }

    /// <summary>Takes back the trail to its last fork, and gives the step to take there instead.</summary>
    private Step? Backtrack()
    {
        if (!_forks.TryPop(out int fork))
            return null;
        Step taken = _trail[fork];
        for (int i = fork; i < _trail.Count; i++)
            ToggleOpen(_trail[i].Match);
        _trail.RemoveRange(fork, _trail.Count - fork);
        return taken with { Way = taken.Way + 1 };
    }

    private void Record(Step step)
    {
        _trail.Add(step);
        ToggleOpen(step.Match);
    }

    private void ToggleOpen(Match match)
    {
        if (match.Expression is RuleExpression && !_openRules.Remove(match))
            _openRules.Add(match);
    }

    private object? Evaluate(string text)
    {
        var values = new Stack<object?>();
        foreach ((Match match, int way, _) in _trail.Where(step => step.IsLeaving))
        {
            (Match? leftPart, Match? rightPart) = match[way];
            object? right = rightPart is null ? null : values.Pop();
            object? left = leftPart is null ? null : values.Pop();
            values.Push(match.Expression switch
            {
                LiteralExpression literal => literal.Text,
                ClassExpression => text[match.Start..match.End],
                SequenceExpression sequence => sequence.Combine(left, right),
                MapExpression map => map.Map(left, text.AsSpan(match.Start..match.End)),
                RepeatExpression repeat when rightPart is null => repeat.NewList(),
                RepeatExpression repeat => Append((IList?)left ?? repeat.NewList(), right),
                _ => leftPart is null ? right : left,
            });
        }
        return values.Pop();
    }

    /// <summary>A list can grow in place, since readings share no values.</summary>
    private static IList Append(IList list, object? item)
    {
        list.Add(item);
        return list;
    }

    /// <summary>A step into or out of a match by one of its ways. <c>Next</c> is what remains to do after that match.</summary>
    private sealed record Step(Match Match, int Way, Step? Next)
    {
        /// <summary>For a step out, the place in the trail of the step in.</summary>
        public int? EnteredAt { get; init; }

        public bool IsLeaving => EnteredAt is not null;
    }
}
