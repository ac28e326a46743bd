using System.Text.Json;

namespace Strands.Cluster;

/// <summary>A way to make one value of all the records of a file. Code does not travel, so a worker knows it by its name.</summary>
public abstract class Reduction
{
    private protected Reduction(string name)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Name = name;
    }

    /// <summary>What it goes by. A rerun keeps the values of ranges that were done under this name, so change it with the code.</summary>
    public string Name { get; }

    /// <summary>Gives a part with the number of records in a range, and their value as JSON.</summary>
    internal abstract (RangePart, RangeEnds) Run(
        RangeParser parser, RangeFile input, int range, RangeBounds bounds, long maxMemory, CancellationToken cancellation);
}

/// <inheritdoc/>
/// <typeparam name="T">The type of the values. That of each range travels as JSON.</typeparam>
public sealed class Reduction<T> : Reduction
{
    private readonly Func<Node, T> _map;
    private readonly T _empty;
    private readonly Func<T, T, T> _combine;

    /// <summary>Describes a reduction. Its functions run on several threads at once.</summary>
    /// <param name="name">What workers know it by.</param>
    /// <param name="map">Gives the value of a record, as by an evaluator. The node is valid only while it runs.</param>
    /// <param name="empty">The value of no records. Combining it changes nothing.</param>
    /// <param name="combine">
    /// Joins the values of two neighbouring stretches. It must be associative, and must not change its arguments.
    /// </param>
    public Reduction(string name, Func<Node, T> map, T empty, Func<T, T, T> combine)
        : base(name)
    {
        _map = map ?? throw new ArgumentNullException(nameof(map));
        _empty = empty;
        _combine = combine ?? throw new ArgumentNullException(nameof(combine));
    }

    /// <summary>How values are written. By default their fields are too, so that tuples work, and so are infinities.</summary>
    public JsonSerializerOptions Json { get; init; } = new()
    {
        IncludeFields = true,
        NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    internal override (RangePart, RangeEnds) Run(
        RangeParser parser, RangeFile input, int range, RangeBounds bounds, long maxMemory, CancellationToken cancellation)
    {
        (long records, T total) = (0, _empty);
        RangeEnds ends = parser.Map(
            input, range, bounds, _map, value => (records, total) = (records + 1, _combine(total, value)), maxMemory, cancellation);
        return (new RangePart { Records = records, Value = JsonSerializer.Serialize(total, Json) }, ends);
    }

    internal T Combine(IEnumerable<string> values) =>
        values.Select(value => JsonSerializer.Deserialize<T>(value, Json)!).Aggregate(_empty, _combine);
}
