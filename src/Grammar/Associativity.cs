namespace Strands;

/// <summary>Which of two operators of one level of precedence takes the operand between them. The left one decides.</summary>
public enum Associativity
{
    /// <summary>The left one: <c>a - b - c</c> is <c>(a - b) - c</c>.</summary>
    Left,

    /// <summary>The right one: <c>a ^ b ^ c</c> is <c>a ^ (b ^ c)</c>.</summary>
    Right,

    /// <summary>Neither: <c>a &lt; b &lt; c</c> is a syntax error.</summary>
    None,
}
