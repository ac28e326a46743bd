using System.Diagnostics.CodeAnalysis;

namespace Strands;

/// <summary>
/// The values that came up to a node, by field. Each has the field of the outermost node that it came up from or through, and that has one.
/// </summary>
/// <typeparam name="T">The type of the values.</typeparam>
public readonly ref struct FieldValues<T>
{
    private readonly ReadOnlySpan<string?> _fields;
    private readonly HashSet<string>? _known;

    internal FieldValues(ReadOnlySpan<T> values, ReadOnlySpan<string?> fields, HashSet<string>? known)
    {
        _known = known;
        Values = values;
        _fields = fields;
    }

    /// <summary>Every value, from left to right, with a field or without.</summary>
    public ReadOnlySpan<T> Values { get; }

    /// <summary>The first value that has a field.</summary>
    /// <exception cref="KeyNotFoundException">There is none.</exception>
    public T this[string field] => TryGet(field, out T? value)
        ? value
        : throw new KeyNotFoundException($"No value came up as '{field}'. A token has one only if it has an action.");

    /// <summary>Finds the first value that has a field.</summary>
    public bool TryGet(string field, [MaybeNullWhen(false)] out T value)
    {
        Check(field);
        int index = _fields.IndexOf(field);
        value = index < 0 ? default : Values[index];
        return index >= 0;
    }

    /// <summary>The values that have a field, from left to right.</summary>
    public T[] All(string field)
    {
        Check(field);
        var values = new T[_fields.Count(field)];
        for (int index = 0, found = 0; found < values.Length; index++)
        {
            if (_fields[index] == field)
                values[found++] = Values[index];
        }
        return values;
    }

    private void Check(string field)
    {
        ArgumentNullException.ThrowIfNull(field);
        if (_known?.Contains(field) == false)
            throw new ArgumentException($"The grammar has no field '{field}'{Vocabulary.Suggestion(field, _known)}", nameof(field));
    }
}
