using System.Diagnostics;
using System.Globalization;

namespace Strands;

/// <summary>Where the time of one parse went, by the lines of its grammar. <see cref="ToString"/> gives the whole report.</summary>
public sealed class ParseProfile
{
    // A first parse of the start of the input fills the parser's caches, so that their cost is blamed on nobody.
    private const int WarmUpBytes = 1 << 18;
    private const int WarmUpShareOfTime = 4;
    private const double LeastShare = 0.02;
    private const int MaxCosts = 10;

    private readonly string? _path;

    private ParseProfile(TextSession session, CostLog log, TimeSpan elapsed, IReadOnlyList<Diagnostic> errors, LimitException? limit)
    {
        (_path, Elapsed, Errors, Limit) = (session.Options.Path, elapsed, errors, limit);
        (Bytes, Tokens) = (session.Position, session.Statistics.Tokens);
        FastShare = Tokens == 0 ? 1 : Math.Max(0, 1 - ((double)log.EarleyTokens / Tokens));
        double total = log.TotalOf(Tokens, session.Statistics.Items);
        NodeKind[] kinds = session.Grammar.Tables.Vocabulary.Kinds;
        string NameOf(int kind) => kinds[kind].IsToken ? session.Grammar.Model.Tokens[kind].Display : $"{kinds[kind]}";
        Costs = [.. log.Entries.Where(cost => cost.Value.Weight >= LeastShare * total && cost.Value.Count > 2)
            .OrderByDescending(cost => cost.Value.Weight).Take(MaxCosts)
            .Select(cost => new GrammarCost(cost.Key.Cause, NameOf(cost.Key.Kind), kinds[cost.Key.Kind].Place, cost.Value,
                cost.Value.Weight / total, session.Text.Locate(Math.Max(session.Text.FirstCharacter, cost.Value.FirstPosition))))];
    }

    /// <summary>The time from text to the first tree, on one thread, with the counting included.</summary>
    public TimeSpan Elapsed { get; }

    /// <summary>The bytes that were parsed, a char counting as two.</summary>
    public long Bytes { get; }

    /// <summary>The tokens that were read, without skipped text.</summary>
    public long Tokens { get; }

    /// <summary>The part of the tokens that the fast path read, from 0 to 1. The others needed Earley's algorithm.</summary>
    public double FastShare { get; }

    /// <summary>The ten dearest rules and tokens, dearest first, leaving out those under 2% of the time.</summary>
    public IReadOnlyList<GrammarCost> Costs { get; }

    /// <summary>Why the input was rejected; empty if it was not. The profile then ends at the error, unless the parse recovers.</summary>
    public IReadOnlyList<Diagnostic> Errors { get; }

    /// <summary>The limit on time or memory that stopped the parse, if one did. The profile is then that of the text before it.</summary>
    public LimitException? Limit { get; }

    /// <summary>A line of totals, and then each cost with its line of the grammar.</summary>
    public override string ToString()
    {
        double rate = Bytes / Math.Max(Elapsed.TotalSeconds, 1e-6) / 1e6;
        string name = DisplayText.Visible(_path is null ? "" : $"{_path}: ");
        string totals = string.Create(CultureInfo.InvariantCulture,
            $"{name}{Bytes:N0} bytes in {Elapsed.TotalMilliseconds:N1} ms ({rate:0.0##} MB/s); "
            + $"{Tokens:N0} tokens, {Math.Floor(1000 * FastShare) / 10:0.#}% of them on the fast path");
        totals += Limit is null ? "" : $"\nThe parse stopped there, at its limit on {(Limit.Limit == LimitKind.Time ? "time" : "memory")}.";
        return string.Join("\n\n", [totals, .. Costs.Count == 0 ? ["No rule or token stands out."] : Costs.Select(cost => $"{cost}")]);
    }

    internal static ParseProfile Of(
        CompiledGrammar grammar, TextBlock text, bool isChars, ParseOptions options, CancellationToken cancellation)
    {
        options = options with { Jobs = 1, BuildForest = true };
        if (options.Hooks is null or { IsPure: true })
        {
            ParseOptions quiet = options with { Progress = null, Recovery = null, Timeout = options.Timeout / WarmUpShareOfTime };
            Run(grammar, text.Slice(0, Math.Min(text.Length, WarmUpBytes)), isChars, quiet, cancellation);
        }
        return Run(grammar, text, isChars, options, cancellation);
    }

    private static ParseProfile Run(
        CompiledGrammar grammar, TextBlock text, bool isChars, ParseOptions options, CancellationToken cancellation)
    {
        long started = Stopwatch.GetTimestamp();
        using var session = new TextSession(grammar, options, Keeping.Forest, isChars, cancellation);
        var log = session.Recognizer.Costs = new CostLog(grammar.Tables);
        session.Append(text, isOwned: false);
        bool isParsing = true;
        try
        {
            Diagnostic? error = session.EndInput();
            isParsing = false;
            using ParseResult result = session.Finish(error);
            _ = result.HasForest ? result.Forest.Tree : default;
            return new(session, log, Stopwatch.GetElapsedTime(started), result.Errors, null);
        }
        catch (LimitException limit) when (limit.Limit is LimitKind.Time or LimitKind.Memory)
        {
            if (isParsing)
                session.UpdateStatistics();
            return new(session, log, Stopwatch.GetElapsedTime(started), [], limit);
        }
    }
}
