namespace Strands;

// Parses that keep only the values of what is settled.
public sealed partial class Parser
{
    /// <summary>
    /// Evaluates the first tree as the input goes by, and keeps no forest. An action runs once its node is settled, and its node is
    /// valid only while it runs. A rule's node of more than 64 KB has no text and no children, only their values.
    /// </summary>
    /// <exception cref="ParseException">The input is rejected. Actions may have run for the part before the error.</exception>
    public T Evaluate<T>(
        Stream stream, Evaluator<T> evaluator, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        Waiter.ResultOf(EvaluateAsync(Input.Of(stream), evaluator, options, new Waiter(IsAsync: false, cancellationToken)));

    /// <summary>As the overload for a stream, with spans that count chars.</summary>
    public T Evaluate<T>(
        TextReader reader, Evaluator<T> evaluator, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        Waiter.ResultOf(EvaluateAsync(Input.Of(reader), evaluator, options, new Waiter(IsAsync: false, cancellationToken)));

    /// <summary>As <see cref="Evaluate{T}(Stream, Evaluator{T}, ParseOptions?, CancellationToken)"/>, reading asynchronously.</summary>
    public Task<T> EvaluateAsync<T>(
        Stream stream, Evaluator<T> evaluator, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        EvaluateAsync(Input.Of(stream), evaluator, options, new Waiter(IsAsync: true, cancellationToken)).AsTask();

    /// <summary>As <see cref="Evaluate{T}(TextReader, Evaluator{T}, ParseOptions?, CancellationToken)"/>, reading asynchronously.</summary>
    public Task<T> EvaluateAsync<T>(
        TextReader reader, Evaluator<T> evaluator, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        EvaluateAsync(Input.Of(reader), evaluator, options, new Waiter(IsAsync: true, cancellationToken)).AsTask();

    private async ValueTask<T> EvaluateAsync<T>(Input input, Evaluator<T> evaluator, ParseOptions? options, Waiter waiter)
    {
        ArgumentNullException.ThrowIfNull(evaluator);
        using BlockPump pump = SettlingPump(input, options, waiter);
        var settler = new EvaluatingSettler<T>(pump, evaluator);
        for (var rests = new SettledStream<Action>(pump, settler); await rests.MoveNextAsync().ConfigureAwait(false);)
            rests.Current();
        return settler.Result;
    }
}
