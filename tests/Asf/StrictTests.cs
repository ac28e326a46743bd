namespace Strands.Tests;

public class StrictTests
{
    private static readonly Parser Sums = Parsers.Of("""
        e ::= number | '(' e ')' || '-' e -> negate || left=e _operator right=e -> add
        _operator ::= '+' | plus
        number ~ [0-9]+  plus ~ 'plus'
        """);

    private static Evaluator<int> Strict => new Evaluator<int>(Sums.Grammar) { IsStrict = true }.On("number", node => node.Text[0] - '0');

    [Fact]
    public void A_strict_evaluator_names_all_that_is_forgotten_whatever_the_input()
    {
        Node five = Sums.Parse("5").Forest.Tree;
        Assert.Contains("'e' at 1:16, 'e:negate' at 1:29, 'e:add' at 1:48", Assert.Throws<InvalidOperationException>(
            () => five.Evaluate(Strict)).Message);
        Evaluator<int> partial = Strict.Pass("e").On("add", (_, x) => x[0] + x[1]);
        Assert.Contains(
            "no action for 'e:negate' at 1:29.", Assert.Throws<InvalidOperationException>(() => five.Evaluate(partial)).Message);
        Assert.Throws<InvalidOperationException>(() => Sums.Evaluate(new StringReader("5"), partial));
        Assert.Equal(-3, Sums.Parse("-(1+2)").Forest.Tree.Evaluate(partial.On("negate", (_, x) => -x[0])));
    }

    [Fact]
    public void A_strict_evaluator_refuses_a_misspelt_field()
    {
        Evaluator<int> evaluator =
            Strict.Pass("e", "negate").OnFields("add", (_, values) => values.TryGet("rigth", out int right) ? right : 0);
        Assert.Contains(
            "did you mean 'right'", Assert.Throws<ArgumentException>(() => Sums.Parse("1+2").Forest.Tree.Evaluate(evaluator)).Message);
    }

    [Fact]
    public void Strict_look_ups_refuse_what_the_rule_cannot_have()
    {
        Node sum = Sums.Parse("1+2").Forest.Tree;
        Assert.Equal("2", sum.Optional("right")?.Text);
        Assert.Null(sum.Optional("plus"));
        Assert.Equal(2, sum.All("e").Count());
        Assert.Single(sum.All("'+'"));
        Assert.True(sum.Is("add") && sum.Is("e:add") && sum.Is("e") && !sum.Is("negate"));
        Assert.Contains("did you mean 'number'", Assert.Throws<ArgumentException>(() => sum.Optional("numbr")).Message);
        Assert.Throws<ArgumentException>(() => sum.All("_operator"));
        Assert.Throws<ArgumentException>(() => sum.Is("ad"));
        Assert.Throws<ArgumentException>(() => Parsers.Json.Parse("[1]").Forest.Tree["array"].All("member"));
    }
}
