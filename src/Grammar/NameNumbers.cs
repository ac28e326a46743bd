using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>The numbers of a kind's field and of the names that <see cref="NodeKind.HasName"/> takes. A missing one is -1.</summary>
internal readonly record struct KindNames(int Field, int First, int Second, int Third)
{
    public bool Has(int name) => First == name || Second == name || Third == name;
}

/// <summary>
/// Numbers the names of a grammar's nodes, so that finding a child by its name compares no strings. Any number of threads may use it.
/// </summary>
internal sealed class NameNumbers
{
    private const int Missing = -1;
    private const int Unknown = int.MaxValue;

    private readonly Dictionary<string, int> _numbers = [];
    private readonly KindNames[] _kinds;
    private readonly int _fields;

    // A program asks with the same few string objects again and again.
    private readonly Recent?[] _recent = new Recent?[64];

    public NameNumbers(NodeKind[] kinds)
    {
        Array.ForEach(kinds, kind => Add(kind.Field));
        _fields = _numbers.Count;
        _kinds = Array.ConvertAll(kinds, kind => kind.Symbol is null
            ? new KindNames(Add(kind.Field), Add(kind.Spelling), Add(kind.BareName), Missing)
            : new KindNames(Add(kind.Field), Add(kind.Symbol), Add(kind.Label), Add(kind.ToString())));
    }

    public ref readonly KindNames this[int kind] => ref _kinds[kind];

    /// <summary>Whether some kind has a name as its field.</summary>
    public bool IsField(int name) => name < _fields;

    /// <summary>A name that nothing has gets a number that nothing has.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Of(string name) => _recent[SlotOf(name)] is { } known && ReferenceEquals(known.Name, name) ? known.Number : LookUp(name);

    private static int SlotOf(string name) => name.Length == 0 ? 0 : (name.Length + (3 * name[0]) + (7 * name[^1])) & 63;

    /// <summary>A slot keeps its first name, so that two which share it allocate nothing.</summary>
    private int LookUp(string name)
    {
        int number = _numbers.GetValueOrDefault(name, Unknown);
        _recent[SlotOf(name)] ??= new Recent(name, number);
        return number;
    }

    private int Add(string? name) => name is null ? Missing : _numbers.TryAdd(name, _numbers.Count) ? _numbers.Count - 1 : _numbers[name];

    private sealed record Recent(string Name, int Number);
}
