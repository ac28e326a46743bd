namespace Strands;

/// <summary>The values that a caller gave with its tokens, by their places. A row has no room for one, and needs none this way.</summary>
internal sealed class TokenValues
{
    private FlatList<(long Place, object Value)> _values = new();

    /// <summary>The places must rise.</summary>
    public void Add(long place, object value, Budget budget) => _values.Add((place, value), budget);

    /// <summary>The value of the token over a span, or null.</summary>
    public object? Of(long start, long end)
    {
        int low = 0;
        for (int high = _values.Count; low < high;)
        {
            int middle = (low + high) >>> 1;
            (low, high) = _values[middle].Place < start ? (middle + 1, high) : (low, middle);
        }
        return low < _values.Count && _values[low].Place == start && end > start ? _values[low].Value : null;
    }
}
