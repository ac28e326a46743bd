using System.Collections.Immutable;
using CsCheck;

namespace Strands.Tests;

/// <summary>
/// The inference rules of "Left Recursion in Parsing Expression Grammars" (figures 1 to 3, and rep.3), read directly. It shares
/// nothing with the library, and treats every rule as left-recursive. Comments name the inference rules.
/// </summary>
internal sealed class PegOracle(PegOracle.Expression[] bodies)
{
    // The rules take time exponential in the input, and a few samples would take most of a run.
    private const int MaxSteps = 3000;

    private static readonly string[] RuleNames = ["A", "B", "_C", "D"];
    private int _steps;

    public Expression[] Bodies { get; } = bodies;

    /// <summary>The expressions that have matched so far.</summary>
    public HashSet<Expression> Matched { get; } = new(ReferenceEqualityComparer.Instance);

    public static Gen<PegOracle> Grammars { get; } =
        Gen.Int[1, RuleNames.Length].SelectMany(rules => Body(rules).Array[rules]).Select(bodies => new PegOracle(bodies));

    /// <summary>Gives the parse string of the first rule on a prefix of the input, or null. False if that takes too long.</summary>
    public bool TryParse(string input, out string parsed)
    {
        _steps = 0;
        parsed = Match(new Call(0, 1), input, ImmutableDictionary<(int, string), Bound>.Empty)?.Parsed;
        return _steps <= MaxSteps;
    }

    public override string ToString() => string.Join('\n', Bodies.Select((body, rule) => $"{RuleNames[rule]} <- {body}"));

    private Result Match(Expression expression, string x, ImmutableDictionary<(int, string), Bound> table)
    {
        Result result = expression switch
        {
            _ when ++_steps > MaxSteps => null,
            Empty => new(x, ""), // empty.1
            Class(var members) => x.Length > 0 && members.Contains(x[0]) ? new(x[1..], x[..1]) : null, // char.1 to char.3
            Literal(var text) => x.StartsWith(text, StringComparison.Ordinal) ? new(x[text.Length..], text) : null,
            Any => x.Length > 0 ? new(x[1..], x[..1]) : null,
            Concatenation(var p1, var p2) => Match(p1, x, table) is { } first ? Then(first, p2) : null, // con.1 to con.3
            Choice(var p1, var p2) => Match(p1, x, table) ?? Match(p2, x, table), // ord.1 to ord.3
            Not(var p) => Match(p, x, table) is null ? new(x, "") : null, // not.1, not.2
            Star(var p) => Match(p, x, table) is { } first && first.Rest != x ? Then(first, expression) : new(x, ""), // rep.1 to rep.3
            And(var p) => Match(new Not(new Not(p)), x, table),
            Plus(var p) => Match(new Concatenation(p, new Star(p)), x, table),
            Maybe(var p) => Match(new Choice(p, new Empty()), x, table),
            _ => MatchVariable((Call)expression, x, table),
        };
        if (result is not null && _steps <= MaxSteps)
            Matched.Add(expression);
        return result;

        Result Then(Result first, Expression next) =>
            Match(next, first.Rest, table) is { } second ? new(second.Rest, first.Parsed + second.Parsed) : null;
    }

    private Result MatchVariable(Call call, string x, ImmutableDictionary<(int, string), Bound> table)
    {
        Result MatchBody(Result seed) => Match(Bodies[call.Rule], x, table.SetItem((call.Rule, x), new(seed, call.Level)));

        Result result;
        if (table.TryGetValue((call.Rule, x), out Bound bound))
        {
            result = call.Level >= bound.Level ? bound.Result : null; // lvar.3 to lvar.5
        }
        else
        {
            result = MatchBody(null); // lvar.1, lvar.2
            while (result is not null && MatchBody(result) is { } next && next.Rest.Length < result.Rest.Length) // inc.1 to inc.3
                result = next;
        }
        string name = RuleNames[call.Rule];
        return result is null || name[0] == '_' ? result : result with { Parsed = $"{name}[{result.Parsed}]" };
    }

    /// <summary>Alternatives that often begin with a call, so that most grammars are left-recursive, many in several ways.</summary>
    private static Gen<Expression> Body(int rules)
    {
        Gen<Expression> call = Gen.Select(Gen.Int[0, rules - 1], Gen.OneOf(1, 1, 1, 2, 3), Expression (rule, k) => new Call(rule, k));
        Gen<Expression> terminal = Gen.OneOf<Func<Expression>>(
            () => new Literal("a"), () => new Literal("a"), () => new Literal("b"), () => new Literal("b"), () => new Literal("é"),
            () => new Literal("ab"), () => new Class("ab"), () => new Class("bü"), () => new Any(), () => new Empty())
            .Select(make => make());
        Gen<Expression> Part(int depth)
        {
            if (depth == 0)
                return Gen.Frequency((3, terminal), (1, call));
            Gen<Expression> inner = Part(depth - 1);
            return Gen.Select(Gen.Int[0, 13], inner, inner, (form, p, q) => form switch
            {
                0 or 1 or 2 => new Concatenation(p, q),
                3 or 4 => new Choice(p, q),
                5 => new Star(p),
                6 => new Plus(p),
                7 => new Maybe(p),
                8 => new Not(p),
                9 => new And(p),
                _ => p,
            });
        }

        Gen<Expression> leftCall = Gen.Select(call, Part(1), Expression (head, tail) => new Concatenation(head, tail));
        return Gen.Frequency((3, leftCall), (2, Part(1)), (2, Part(3))).Array[1, 4]
            .Select(alternatives => alternatives.Aggregate((p, q) => new Choice(p, q)));
    }

    /// <summary>Its text has no more parentheses than it needs, so the library sees long sequences and choices, not pairs.</summary>
    internal abstract record Expression
    {
        public sealed override string ToString() => this switch
        {
            Empty => "''",
            Any => ".",
            Literal(var text) => $"'{text}'",
            Class(var members) => $"[{members}]",
            Call(var rule, var level) => level == 1 ? RuleNames[rule] : $"{RuleNames[rule]}:{level}",
            Choice(var p1, var p2) => $"{p1} / {p2}",
            Concatenation(var p1, var p2) => $"{(p1 is Choice ? $"({p1})" : p1)} {(p2 is Choice ? $"({p2})" : p2)}",
            Star(var p) => $"({p})*",
            Plus(var p) => $"({p})+",
            Maybe(var p) => $"({p})?",
            Not(var p) => $"!({p})",
            _ => $"&({((And)this).P})",
        };
    }

    private sealed record Empty : Expression;
    private sealed record Any : Expression;
    private sealed record Literal(string Text) : Expression;
    private sealed record Class(string Members) : Expression;
    private sealed record Call(int Rule, int Level) : Expression;
    private sealed record Concatenation(Expression P1, Expression P2) : Expression;
    internal sealed record Choice(Expression P1, Expression P2) : Expression;
    private sealed record Star(Expression P) : Expression;
    private sealed record Plus(Expression P) : Expression;
    private sealed record Maybe(Expression P) : Expression;
    private sealed record Not(Expression P) : Expression;
    private sealed record And(Expression P) : Expression;

    /// <summary>A failure is null.</summary>
    private sealed record Result(string Rest, string Parsed);

    private sealed record Bound(Result Result, int Level);
}
