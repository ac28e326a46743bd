namespace Strands;

/// <summary>
/// The values of children that have been freed: some values, or several such side by side, so that joining copies nothing.
/// It is made when the children are settled, and filled in when they have been evaluated.
/// </summary>
internal sealed class SettledValues<T>(params SettledValues<T>[] parts)
{
    private SettledValues<T>[] _parts = parts;
    private ValueList<T>? _values;

    /// <summary>The number of values, once it is complete.</summary>
    public long Count { get; private set; }

    public void Fill(ValueList<T> values)
    {
        _values = new ValueList<T>(values.TracksFields);
        _values.Add(values, ..);
        _parts = [];
        Count = values.Count;
    }

    /// <summary>For when all its parts are complete. With a function, it keeps just their combination.</summary>
    public void Complete(Func<T, T, T>? combine)
    {
        Count = _parts.Sum(part => part.Count);
        if (combine is null)
        {
            // Parts with no values must not pile up.
            _parts = Array.FindAll(_parts, part => part.Count > 0);
            if (_parts is [SettledValues<T> only])
            {
                _parts = only._parts;
                _values = only._values;
            }
            return;
        }
        var values = new ValueList<T>(tracksFields: false);
        CopyTo(values);
        values.Fold(0, combine);
        Fill(values);
    }

    public void CopyTo(ValueList<T> values)
    {
        for (var open = new Stack<SettledValues<T>>([this]); open.TryPop(out SettledValues<T>? next);)
        {
            if (next._values is { } own)
                values.Add(own, ..);
            for (int i = next._parts.Length - 1; i >= 0; i--)
                open.Push(next._parts[i]);
        }
    }
}
