using static Strands.Generator.CodeText;

namespace Strands.Generator;

/// <summary>
/// Writes the evaluators of a grammar. Each rule has a type of value and a stack of those. On leaving a node, the values that were pushed
/// since it was entered are its children's, and give way to its own.
/// </summary>
internal sealed class EvaluatorWriter(TypedGrammar grammar, CodeText code)
{
    public void Write()
    {
        List<TypedRule> rules = [.. grammar.Rules.Values];
        code.Summary(
            "Computes a value for each node from those of its children, with no recursion. Each rule has a type of value of its own.");
        code.Block($"public abstract class Evaluator<{string.Join(", ", rules.Select(rule => rule.ValueType))}>", () =>
        {
            foreach (TypedRule rule in rules)
            {
                code.Summary("Gives the value of a node.");
                code.Line(
                    $"public {rule.ValueType} Evaluate({rule.Type} node) => new _Evaluation().Run(node.Node, "
                    + $"_Leave).Of<{rule.ValueType}>({rule.Index}).Last;");
            }
            foreach (TypedRule rule in rules)
                rule.Cases.ForEach(each => WriteAction(rule, each));
            code.Line();
            code.Block($"private void _Leave({NodeType} node, _Evaluation run)", () => code.Block("switch (node.Symbol)", () =>
                rules.ForEach(
                    rule =>
                    code.Line(
                        $"case {Literal(rule.Symbol)}: run.Of<{rule.ValueType}>({rule.Index}).Push(_Of{rule.Type}(node, run), node.Field, "
                        + $"run); break;"))));
            rules.ForEach(WriteValueOf);
        });
        if (rules.Count == 1)
            return;
        code.Summary("An evaluator with one type of value. An alternative with no label that is just one rule passes that one's value on.");
        code.Block($"public abstract class Evaluator<T> : Evaluator<{string.Join(", ", rules.Select(_ => "T"))}>", () =>
        {
            foreach (TypedCase each in rules.SelectMany(rule => rule.Cases).Where(each => each.Only?.Rule is not null))
            {
                string value = ParametersOf(each)[0].Name;
                code.Summary("Passes the value on.");
                code.Line($"protected override T {each.Method}({each.Type} node, T {value}) => {value};");
            }
        });
    }

    private static List<(TypedChild Child, string Name)> ParametersOf(TypedCase each)
    {
        var names = new Identifiers("node");
        return [.. each.Children.Where(child => child.Rule is not null)
            .Select(child => (child, names.Take(Identifiers.Camel(child.Name))))];
    }

    private void WriteAction(TypedRule rule, TypedCase each)
    {
        IEnumerable<string> parameters =
            ParametersOf(each).Select(parameter => (parameter.Child.Count, grammar.Rules[parameter.Child.Rule!.Value].ValueType) switch
        {
            ({ Max: ChildCount.Many }, string type) => $", global::System.ReadOnlySpan<{type}> {parameter.Name}",
            ({ Min: 0 }, string type) => $", {type}? {parameter.Name}",
            (_, string type) => $", {type} {parameter.Name}",
        });
        string which = each.Label is not null ? $" with the label {each.Label}" : each.Only is not null
            ? $" that is just its {each.Only.Name}"
            : " with no label";
        code.Summary($"Gives the value of a {rule.Symbol}{which}. That of a child that is not there is the default.");
        code.Line($"protected abstract {rule.ValueType} {each.Method}({each.Type} node{string.Concat(parameters)});");
    }

    private void WriteValueOf(TypedRule rule)
    {
        code.Line();
        code.Block($"private {rule.ValueType} _Of{rule.Type}({NodeType} node, _Evaluation run)", () =>
        {
            foreach (TypedCase each in rule.Cases)
            {
                code.Block($"if ({ParserWriter.Fits(each, "node")})", () =>
                {
                    List<TypedChild> children = ParametersOf(each).ConvertAll(parameter => parameter.Child);
                    List<int> stacks = [.. children.Select(child => child.Rule!.Value).Distinct()];
                    stacks.ForEach(stack => code.Line($"var of{stack} = run.Of<{grammar.Rules[stack].ValueType}>({stack}).Open(run);"));
                    IEnumerable<string> arguments = children.Select(child =>
                        $", of{child.Rule}.{(child.Count.Max == ChildCount.Many ? "All" : "First")}({Literal(child.Field)})");
                    code.Line($"{rule.ValueType} value = {each.Method}(new(node){string.Concat(arguments)});");
                    stacks.ForEach(stack => code.Line($"of{stack}.Close();"));
                    code.Line("return value;");
                });
            }
            code.Line("throw _Unknown(node);");
        });
    }
}
