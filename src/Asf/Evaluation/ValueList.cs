using System.Runtime.InteropServices;

namespace Strands;

/// <summary>Values on their way up a tree and, if some action will ask, the field through which each came.</summary>
internal sealed class ValueList<T>(bool tracksFields)
{
    private readonly List<string?>? _fields = tracksFields ? [] : null;

    public List<T> Items { get; } = [];

    public int Count => Items.Count;

    public bool TracksFields => _fields is not null;

    public ReadOnlySpan<T> From(int first) => CollectionsMarshal.AsSpan(Items)[first..];

    public FieldValues<T> FieldsFrom(int first, HashSet<string>? known) =>
        new(From(first), CollectionsMarshal.AsSpan(_fields)[first..], known);

    public void Add(ValueList<T> others, Range range)
    {
        Items.AddRange(CollectionsMarshal.AsSpan(others.Items)[range]);
        if (_fields is null)
            return;
        _fields.AddRange(others._fields is null ? new string?[Count - _fields.Count] : CollectionsMarshal.AsSpan(others._fields)[range]);
    }

    /// <summary>Puts one value, with no field, in place of those from an index on.</summary>
    public void Replace(int first, T value)
    {
        if (first < Count)
            Truncate(first);
        Items.Add(value);
        _fields?.Add(null);
    }

    /// <summary>Gives a field, if there is one, to the values from an index on.</summary>
    public void Name(int first, string? field) => CollectionsMarshal.AsSpan(_fields)[(field is null ? Count : first)..].Fill(field);

    /// <summary>Makes one value of those from an index on, if there are any.</summary>
    public void Fold(int first, Func<T, T, T>? combine)
    {
        if (combine is not null && Count - first > 1)
            Replace(first, Evaluator<T>.Combine(From(first), combine));
    }

    public void Truncate(int count)
    {
        CollectionsMarshal.SetCount(Items, count);
        if (_fields is not null)
            CollectionsMarshal.SetCount(_fields, count);
    }
}
