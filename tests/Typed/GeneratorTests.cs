using System.Collections;
using System.Reflection;
using CsCheck;
using Microsoft.CodeAnalysis;

namespace Strands.Tests;

public class GeneratorTests
{
    private const string Sums = """
        %skip ' '
        sum ::= number | name | '(' sum ')' || '-' sum -> negate || sum op=('+' | '-') sum -> add
        name ::= 'the'? word
        number ~ [0-9]+  word ~ [x-z]
        """;

    private const string Calculator = """
        class Calculator : SumsParser.Evaluator<long>
        {
            protected override long OnSumNumber(SumsParser.SumNode node) => long.Parse(node.Number!.Value.Text);
            protected override long OnName(SumsParser.NameNode node) => node.TheKeyword is null ? 10 : 100;
            protected override long OnSum(SumsParser.SumNode node, long sum) => sum;
            protected override long OnNegate(SumsParser.NegateNode node, long sum) => -sum;
            protected override long OnAdd(SumsParser.AddNode node, ReadOnlySpan<long> sum) =>
                node.Op.Text == "+" ? sum[0] + sum[1] : sum[0] - sum[1];
        }
        """;

    private const string Leaves = """
        class Leaves : SumsParser.IVisitor<int>
        {
            public int VisitNumber(Strands.Node node) => 1;
            public int VisitName(SumsParser.NameNode node) => node.TheKeyword is null ? 1 : 2;
            public int VisitOther(
                SumsParser.SumNode node) { int count = 0; foreach (var sum in node.Sum) count += sum.Accept(this); return count; }
            public int VisitNegate(SumsParser.NegateNode node) => node.Sum.Accept(this);
            public int VisitAdd(SumsParser.AddNode node) { var (left, right) = node.Sum; return left.Accept(this) + right.Accept(this); }
        }
        """;

    [Fact]
    public void The_evaluator_works_at_any_depth_and_with_repairs() => Assert.Equal("-88 7 False 3", Run(Calculator, """
        var calculator = new Calculator();
        bool isSound = SumsParser.TryParse("1 + ? 2", out var repaired, out _, new() { Recovery = new() });
        return $"{calculator.Evaluate(SumsParser.Parse("-(the x - y) + 5 - 3"))} "
            + $"{calculator.Evaluate(SumsParser.Parse(new string('(', 200_000) + "7" + new string(')', 200_000)))} {isSound} "
            + $"{calculator.Evaluate(repaired)}";
        """));

    [Fact]
    public void Walking_allocates_nothing() => Assert.Equal("4001 0", Run(Leaves, """
        var (root, leaves) = (SumsParser.Parse(
            "1" + string.Concat(Enumerable.Repeat("+(" + string.Join('+', Enumerable.Repeat("the x-2--y", 10)) + ")", 100))), new Leaves());
        root.Accept(leaves);
        long before = GC.GetAllocatedBytesForCurrentThread();
        int count = root.Accept(leaves);
        long bytes = GC.GetAllocatedBytesForCurrentThread() - before;
        return $"{count} {bytes}";
        """));

    [Fact]
    public void A_forgotten_alternative_is_a_compile_error()
    {
        var project = new Generated(Calculator + Leaves, ("sums.ebnf", Sums.Replace("-> add", "-> add | sum '!' -> factorial")));
        string[] errors =
            [.. project.Compilation.GetDiagnostics().Where(each => each.Severity == DiagnosticSeverity.Error).Select(each => $"{each}")];
        Assert.Collection(errors.Order(), error => Assert.Contains("Factorial", error), error => Assert.Contains("Factorial", error));
    }

    [Fact]
    public void A_node_of_another_kind_is_refused() => Assert.Contains(
        "is a 'sum:negate', not a 'sum:add'", Assert.Throws<ArgumentException>(
            () => Run("", "return new SumsParser.AddNode(SumsParser.Parse(\"-1\").Node);")).Message);

    [Theory]
    [InlineData("g.ebnf", "s ::= x\n\nx ::= '😀' nme\nname ~ 'a'", "g.ebnf(3,12): error STRANDS001: 'nme' is not defined")]
    [InlineData("g.ebnf", "s ::= 'a'\r\nidle ::= 'b'", "g.ebnf(2,1): warning STRANDS002: rule 'idle' cannot be reached")]
    [InlineData("g.abnf", "s = \"a\"\nt = u\n", "g.abnf(2,5): error STRANDS001")]
    [InlineData("g.g4", "grammar g;\ns : t ;", "g.g4(2,5): error STRANDS001")]
    [InlineData("g.ebnf", "", "g.ebnf(1,1): error STRANDS001")]
    [InlineData("g.ebnf", "s ::= 'a'{999999}", "g.ebnf(1,1): error STRANDS001: g.ebnf:1:10: the repeat count is too large")]
    public void A_mistake_is_reported_at_its_line(string path, string text, string report) =>
        Assert.StartsWith(report, $"{new Generated("", (path, text)).OfGrammars[0]}");

    [Fact]
    public void ANTLR_finds_its_lexer_and_imports_which_get_no_class_and_have_their_own_errors()
    {
        (string, string)[] files =
        [
            ("a/PairParser.g4",
                "parser grammar PairParser; options { tokenVocab=PairLexer; } import Items; pair : first=item ',' rest+=item* EOF # Two ;"),
            ("a/Items.g4", "parser grammar Items; item : ID ;"),
            ("a/PairLexer.g4", "lexer grammar PairLexer; ID : [a-z] ;\nCOMMA : ',' ;"),
            ("b/pair.abnf", "pair = left \",\" [right]\nleft = DIGIT\nright = ALPHA\n"),
        ];
        var project = new Generated("""
            public static class Test
            {
                public static object Run() => string.Concat(PairParser.Parse("a,bc").AsTwo!.Value.Rest.Select(item => item.Id.Text))
                    + PairAbnfParser.Parse("1,").Left.Node.Text + PairAbnfParser.Parse("1,").Right.HasValue;
            }
            """, files);
        Assert.Equal("bc1False", project.Run());
        Assert.Equal(2, project.Driver.GetRunResult().GeneratedTrees.Length);
        files[2].Item2 += "\nBAD : NONE ;";
        Assert.StartsWith("a/PairLexer.g4(3,7): error", $"{Assert.Single(new Generated("", files).OfGrammars)}");
    }

    [Fact]
    public void Text_stays_text_and_clashing_names_work()
    {
        const string Grammar = """"
            // """ */ #error </summary> \ {
            class ::= node=t? Node=node* accept=evaluator? my-rule? my_rule? myRule? '"\\\u2028</summary>'?
              'a<b&'? i-visitor? class-node? -> class | 'c' string -> node
            t ::= '1'  node ::= '2' to-string=t? equals=t?  evaluator ::= '3' many=t* -> evaluator | '4' -> Evaluator
            my-rule ::= '5'  my_rule ::= '6'  myRule ::= '7'
            i-visitor ::= '8' | '9' t  class-node ::= '0' ref=t int=t? run=t? value=t? as-node=t? -> node
            string ::= 名前 | Straße  名前 ::= 'x'  Straße ::= 'y'
            """";
        Assembly built = new Generated("", ("parser.ebnf", Grammar), ("1 \"odd\".ebnf", "s ::= 'a'"), ("x/parser.ebnf", "s ::= 'a'"),
            ("y/parser.ebnf", "s ::= 'a'")).Load();
        Assert.Equal(4, built.GetExportedTypes().Count(type => !type.IsNested));
        AssertTyped(built.GetType("ParserParser"), "1221\"\\\u2028</summary>a<b&");
    }

    [Fact]
    public void An_edit_to_one_grammar_reads_no_other_again()
    {
        var project = new Generated("", ("a.ebnf", "s ::= 'a'"));
        GeneratorRunResult again = project.Driver.AddAdditionalTexts([new Generated.GrammarText("b.ebnf", "s ::= 'b'")])
            .RunGenerators(CSharp.Compile("Edited", OutputKind.DynamicallyLinkedLibrary, [("code.cs", "class C;")])).GetRunResult()
            .Results[0];
        Assert.Equal(
            [IncrementalStepRunReason.Cached, IncrementalStepRunReason.New],
            again.TrackedOutputSteps.Values.Single().SelectMany(step => step.Outputs, (_, output) => output.Reason));
    }

    [Fact]
    public void The_properties_of_random_grammars_give_each_named_child_once()
    {
        List<RandomGrammar> grammars = [];
        Property.Holds(Gen.OneOf(RandomGrammar.Extended, RandomGrammar.WithTests), Effort.Of(60), grammar =>
            grammars.Add(grammar with { HasLabels = grammars.Count % 2 == 0, Tokens = grammars.Count % 5 == 0 ? "%keepempty r0" : "" }));
        grammars.RemoveAll(grammar => grammar.TryParser() is null);
        Assembly built = new Generated("", [.. grammars.Select((grammar, index) => ($"g{index}.ebnf", grammar.ToString()))]).Load();
        var random = new Random(1);
        int nodes = grammars.Index().Sum(each => Enumerable.Range(0, 12)
            .Sum(_ => AssertTyped(built.GetType($"G{each.Index}Parser"), string.Concat(each.Item.Sentence(random, 6).Take(10)))));
        Assert.True(nodes > Effort.Of(1000), $"{nodes} nodes");
    }

    [Fact]
    public void The_shipped_languages_have_typed_nodes()
    {
        string[] names = ["lua", "python"];
        Assembly built = new Generated(
            "", [.. names.Select(name => ($"{name}.ebnf", File.ReadAllText(Repository.PathOf($"grammars/{name}.ebnf"))))]).Load();
        Assert.True(AssertTyped(built.GetType("LuaParser"), "local function f(a, ...) if a then return {a.b, [1] = -2 ^ 3} end end") > 10);
        Assert.True(AssertTyped(built.GetType("PythonParser"), File.ReadAllText(Repository.PathOf("tools/unicode-properties.py"))) > 300);
    }

    private static object Run(string classes, string body) =>
        new Generated($"{classes} public static class Test {{ public static object Run() {{ {body} }} }}", ("sums.ebnf", Sums)).Run();

    /// <summary>Holds every typed node of an input to the untyped one, and gives their number.</summary>
    private static int AssertTyped(Type parser, string input)
    {
        ParseResult result = ((Parser)parser.GetProperty("Parser").GetValue(null)).Parse(input);
        Type root = parser.GetMethods().First(method => method.Name == "Parse").ReturnType;
        Stack<object> open = new(result.Success ? result.Forest.Trees.Take(3).Select(tree => Activator.CreateInstance(root, tree)) : []);
        static Node Untyped(object node) => node as Node? ?? (Node)node.GetType().GetProperty("Node").GetValue(node);
        int count = 0;
        for (; open.TryPop(out object typed); count++)
        {
            Node node = Untyped(typed);
            object[] values =
                [.. typed.GetType().GetProperties().Where(property => property.Name != "Node").Select(property => property.GetValue(typed))
                .SelectMany(value => value is IEnumerable many ? many.Cast<object>() : [value]).Where(value => value is not null)];
            Assert.Subset(values.Select(Untyped)
                .ToHashSet(), node.Children.Where(child => child.Symbol is not null || child.Field is not null).ToHashSet());
            Assert.Equal(node.Children.Count(child => !child.IsToken), values.Count(value => value is not Node && Untyped(value) != node));

            // A node with a label is tried as that too, and its children only then.
            object labelled = Array.Find(values, value => Untyped(value) == node);
            foreach (object child in labelled is null ? values.Where(value => value is not Node) : [labelled])
                open.Push(child);
            if (typed.GetType().GetNestedType("IVisitor`1") is { } visitor)
                typed.GetType().GetMethod("Accept").MakeGenericMethod(typeof(string))
                    .Invoke(typed, [DispatchProxy.Create(visitor.MakeGenericType(typeof(string)), typeof(AnyVisitor))]);
        }
        return count;
    }

    public class AnyVisitor : DispatchProxy
    {
        protected override object Invoke(MethodInfo targetMethod, object[] args) => targetMethod.Name;
    }
}
