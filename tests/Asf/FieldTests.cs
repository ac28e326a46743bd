using System.Globalization;

namespace Strands.Tests;

public class FieldTests
{
    private static readonly Parser Calls = Parsers.Of("""
        %skip ' '
        e ::= number | name '(' args=e ** ',' ')' -> call | '(' e ')'
           || left=e op=('-' | '/') right=e -> binary
           || test=e '?'
              then=_some ':' else=e @right -> choose
        _some ::= e | '[' first=e e ']'
        number ~ [0-9]+
        name ~ [a-z]+
        """);

    [Fact]
    public void A_child_is_found_by_its_field_in_every_way()
    {
        const string Input = "f(1, 2-3) - 4 - 5 ? [6 7] : 8";
        Calls.Show($"g({$"{Input}, ".Times(40)}0)");
        Node tree = Calls.Parse(Input).Forest.Tree;
        Assert.Equal(["test", null, "then", "first", "then", "then", null, "else"], tree.Children.Select(child => child.Field));
        Assert.Equal(("f(1, 2-3) - 4", "-", "5"), (tree["test"]["left"].Text, tree["test"]["op"].Text, tree["test"]["right"].Text));
        Assert.Equal(["1", "2-3"], tree["test"]["left"]["left"].GetChildren("args").Select(child => child.Text));
        Assert.Equal(4, tree.GetChildren("e").Count());
        Assert.StartsWith("""{"symbol":"e","label":"binary","field":"test","start":0""", tree["test"].ToString(TreeFormat.Json));
    }

    [Fact]
    public void A_glade_is_the_same_under_any_field()
    {
        Forest forest = Parsers.Of("s ::= a=x b='y' | c=x d='y'  x ::= 'x'").Parse("xy").Forest;
        Assert.Equal(["ab", "cd"], forest.Trees.Select(tree => string.Concat(tree.Children.Select(child => child.Field))));
        Assert.Equal(2, forest.Peak.Factorings.SelectMany(factoring => factoring.Children).Distinct().Count());
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(2, true)]
    public void An_action_takes_values_by_field_however_long_its_children_are(int jobs, bool isConcurrent)
    {
        Evaluator<long> evaluator = new Evaluator<long>(Calls.Grammar) { IsConcurrent = isConcurrent }
            .On("number", node => long.Parse(node.Text, CultureInfo.InvariantCulture))
            .On("name", _ => 1000)
            .OnFields("call", (_, values) => values.All("args").Sum())
            .OnFields("binary", (_, values) => values["left"] - values["right"])
            .OnFields("choose", (_, values) => values.TryGet("first", out long _) ? -1 : values[values["test"] != 0 ? "then" : "else"]);
        string sum = $"(f({"3 - (1), ".Times(30_000)}0))";
        byte[] input = $"{sum} - 1 - {sum} ? {sum} - 7 : 0".Utf8();
        var options = new ParseOptions { Jobs = jobs };
        Assert.Equal(59_993, Calls.Parse(input, options).Forest.Tree.Evaluate(evaluator));
        Assert.Equal(59_993, Calls.Evaluate(new MemoryStream(input), evaluator, options));
    }
}
