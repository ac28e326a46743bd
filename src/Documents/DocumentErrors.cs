using System.Collections;

namespace Strands;

/// <summary>The errors of a document. One that was found in an earlier text is put into words again when it is asked for.</summary>
internal sealed class DocumentErrors(Repair[] repairs, SourceText text) : IReadOnlyList<Diagnostic>
{
    private readonly Diagnostic?[] _made = new Diagnostic?[repairs.Length];

    public int Count => repairs.Length;

    public Diagnostic this[int index]
    {
        get
        {
            ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
            if (_made[index] is null && repairs[index] is var repair)
                Interlocked.CompareExchange(ref _made[index], repair.Error!.MovedTo(text, repair.Moved, repair.OpenRuleStart), null);
            return _made[index]!;
        }
    }

    public IEnumerator<Diagnostic> GetEnumerator() => Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
