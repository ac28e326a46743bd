using System.Buffers;
using System.Collections;
using System.Text;

namespace Strands.Combinators;

/// <summary>
/// What a combinator is made of, without its type. Expressions share their parts, and every cycle among them passes through a rule.
/// They are classes and not records, whose equality would recurse as deep as the graph.
/// </summary>
internal abstract class Expression
{
    public virtual Expression[] Parts => [];
}

/// <summary>An expression that reads the input itself.</summary>
internal abstract class TerminalExpression : Expression
{
    /// <summary>How messages name it.</summary>
    public abstract string Display { get; }

    /// <summary>Says whether the text starts with a match. Either way, <paramref name="length"/> is the number of chars that fit.</summary>
    public abstract bool Matches(ReadOnlySpan<char> text, out int length);
}

internal sealed class LiteralExpression(string text) : TerminalExpression
{
    public string Text { get; } = text;

    public override string Display => LiteralSyntax.Quote(Text);

    public override bool Matches(ReadOnlySpan<char> text, out int length)
    {
        length = text.CommonPrefixLength(Text);
        if (length > 0 && char.IsHighSurrogate(Text[length - 1]))
            length--;
        return length == Text.Length;
    }
}

internal sealed class ClassExpression(CodePointSet set, string notation) : TerminalExpression
{
    public CodePointSet Set { get; } = set;

    public override string Display => notation;

    public override bool Matches(ReadOnlySpan<char> text, out int length)
    {
        if (Rune.DecodeFromUtf16(text, out Rune rune, out length) != OperationStatus.Done || !Set.Contains(rune.Value))
            length = 0;
        return length > 0;
    }
}

internal sealed class SequenceExpression(Expression left, Expression right, Func<object?, object?, object?> combine) : Expression
{
    public Expression Left { get; } = left;

    public Expression Right { get; } = right;

    public Func<object?, object?, object?> Combine { get; } = combine;

    public override Expression[] Parts => [Left, Right];
}

internal sealed class ChoiceExpression(Expression left, Expression right) : Expression
{
    public Expression Left { get; } = left;

    public Expression Right { get; } = right;

    public override Expression[] Parts => [Left, Right];
}

/// <summary>An option, or zero or more items, or one or more. Its value is a list of theirs.</summary>
internal sealed class RepeatExpression(Expression item, int min, int? max, Func<IList> newList) : Expression
{
    public Expression Item { get; } = item;

    /// <summary>0 or 1.</summary>
    public int Min { get; } = min;

    /// <summary>1, or null for no bound.</summary>
    public int? Max { get; } = max;

    public Func<IList> NewList { get; } = newList;

    public override Expression[] Parts => [Item];
}

/// <summary>Makes a new value from its body's value and text.</summary>
internal sealed class MapExpression(Expression body, Func<object?, ReadOnlySpan<char>, object?> map) : Expression
{
    public Expression Body { get; } = body;

    public Func<object?, ReadOnlySpan<char>, object?> Map { get; } = map;

    public override Expression[] Parts => [Body];
}

internal sealed class RuleExpression(string name) : Expression
{
    private Expression? _body;

    public string Name { get; } = name;

    public Expression Body => _body ?? throw new InvalidOperationException($"The rule '{Name}' has no body. Give it one with Define.");

    public override Expression[] Parts => [Body];

    public void Define(Expression body)
    {
        if (Interlocked.CompareExchange(ref _body, body, null) is not null)
            throw new InvalidOperationException($"The rule '{Name}' has a body already. Join its alternatives with |.");
    }
}
