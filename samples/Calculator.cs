using System.Globalization;

namespace Strands.Samples;

/// <summary>The grammar settles precedence, and an evaluator gives each of its labels a meaning.</summary>
internal static class Calculator
{
    public static void Run(string expression)
    {
        var grammar = Grammar.Load(Data.PathOf("calculator.ebnf"));

        // Operators and parentheses have no action and so no value: x holds just the operands.
        Evaluator<double> arithmetic = new Evaluator<double>(grammar)
            .On("number", token => double.Parse(token.Text, CultureInfo.InvariantCulture))
            .On("power", (_, x) => Math.Pow(x[0], x[1]))
            .On("negate", (_, x) => -x[0])
            .On("multiply", (_, x) => x[0] * x[1])
            .On("divide", (_, x) => x[0] / x[1])
            .On("add", (_, x) => x[0] + x[1])
            .On("subtract", (_, x) => x[0] - x[1]);

        using ParseResult result = new Parser(grammar).Parse(expression);
        double value = result.Forest.Tree.Evaluate(arithmetic);
        Console.WriteLine($"{expression} = {value.ToString(CultureInfo.InvariantCulture)}");
    }
}
