using System.Numerics;

namespace Strands;

/// <summary>
/// Divides the tokens, and the end of the input, into the classes that a grammar's tests of the next token tell apart.
/// A set of classes is a number with a bit for each.
/// </summary>
internal sealed class NextClasses
{
    // The end of the input comes first, and then each token.
    private readonly int[] _classOf;
    private readonly List<int> _members = [];

    public NextClasses(GrammarModel model)
    {
        _classOf = new int[model.Tokens.Count + 1];
        int count = 1;
        foreach (NextElement test in model.NextTests)
        {
            Dictionary<int, int> split = [];
            foreach (int token in test.Tokens)
                _classOf[token + 1] = split.TryAdd(_classOf[token + 1], count) ? count++ : split[_classOf[token + 1]];
        }
        Dictionary<int, int> numbers = [];
        for (int index = 0; index < _classOf.Length; index++)
        {
            if (numbers.TryAdd(_classOf[index], numbers.Count))
                _members.Add(index - 1);
            _classOf[index] = numbers[_classOf[index]];
        }
        All = (BigInteger.One << _members.Count) - 1;
    }

    public BigInteger All { get; }

    /// <summary>The class of a token, or of <see cref="NextElement.EndOfInput"/>.</summary>
    public BigInteger Of(int token) => BigInteger.One << _classOf[token + 1];

    public BigInteger Passing(NextElement test) =>
        _members.Where(test.Allows).Aggregate(BigInteger.Zero, (classes, token) => classes | Of(token));
}
