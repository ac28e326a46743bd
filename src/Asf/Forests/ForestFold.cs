using System.Runtime.InteropServices;

namespace Strands;

/// <summary>The memoized fold over glades, with a stack of its own.</summary>
internal static class ForestFold
{
    // What a remembered glade costs in the dictionary as it grows, apart from whatever its value refers to.
    private const int BytesPerGlade = 128;

    public static T Run<T>(Glade peak, Func<Glade, T> token, Func<Factoring, ReadOnlySpan<T>, T> factoring, Func<T, T, T> merge)
    {
        Budget budget = peak.Forest.Graph.Budget;
        using Budget.Reading reading = budget.BeginReading();
        var known = new Dictionary<Child, T>();
        var values = new List<T>();
        var open = new Stack<Visit<T>>([new Visit<T>(peak, 0)]);
        try
        {
            while (open.TryPeek(out Visit<T>? visit))
            {
                IReadOnlyList<Glade> children = visit.Current.Children;
                if (values.Count - visit.FirstValue < children.Count)
                {
                    Glade child = children[values.Count - visit.FirstValue];
                    if (known.TryGetValue(child.AsChild, out T? value))
                        values.Add(value);
                    else if (child.IsToken)
                        Remember(child, token(child));
                    else
                        open.Push(new Visit<T>(child, values.Count));
                    continue;
                }

                T next = factoring(visit.Current, CollectionsMarshal.AsSpan(values)[visit.FirstValue..]);
                CollectionsMarshal.SetCount(values, visit.FirstValue);
                visit.Value = visit.HasValue ? merge(visit.Value, next) : next;
                visit.HasValue = true;
                if (!visit.MoveNext())
                    Remember(open.Pop().Current.Glade, visit.Value);
            }
            return values[0];
        }
        finally
        {
            budget.Charge((long)-BytesPerGlade * known.Count);
        }

        void Remember(Glade glade, T value)
        {
            budget.Charge(BytesPerGlade);
            values.Add(known[glade.AsChild] = value);
        }
    }

    private sealed class Visit<T>
    {
        // It stays one factoring ahead, so that for most glades it is let go before the fold descends.
        private IEnumerator<Factoring>? _rest;

        public Visit(Glade glade, int firstValue)
        {
            FirstValue = firstValue;
            _rest = glade.Symches.SelectMany(Symch.Divide).GetEnumerator();
            _rest.MoveNext();
            MoveNext();
        }

        /// <summary>Where the values of the current factoring's children begin on the stack of values.</summary>
        public int FirstValue { get; }

        public Factoring Current { get; private set; }

        public T Value { get; set; } = default!;

        public bool HasValue { get; set; }

        public bool MoveNext()
        {
            if (_rest is null)
                return false;
            Current = _rest.Current;
            _rest = _rest.MoveNext() ? _rest : null;
            return true;
        }
    }
}
