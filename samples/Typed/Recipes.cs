using System.Globalization;
using static Strands.Samples.RecipeParser;

namespace Strands.Samples;

/// <summary>
/// From text to C# records with no cast. <c>RecipeParser</c> and its nodes are generated from recipe.ebnf. Add an alternative there,
/// and this file stops compiling until it says what that means.
/// </summary>
internal static class Recipes
{
    public static void Run(string path)
    {
        using FileStream file = File.OpenRead(path);
        Recipe recipe = new Reader().Evaluate(Parse(file, new ParseOptions { Path = path, KeepTrivia = true }));
        Console.WriteLine(recipe.Title);
        var open = new Stack<(Step Step, string Indent)>(recipe.Steps.Reverse().Select(step => (step, "  ")));
        while (open.TryPop(out (Step Step, string Indent) next))
        {
            Console.WriteLine($"{next.Indent}{Describe(next.Step)}{string.Concat(next.Step.Comments.Select(comment => $" ({comment})"))}");
            foreach (Step inner in (next.Step as Repeat)?.Body.Reverse() ?? [])
                open.Push((inner, $"{next.Indent}  "));
        }
    }

    private static string Describe(Step step) => step switch
    {
        Take take => string.Create(CultureInfo.InvariantCulture, $"{take.What}: {take.Amount} {take.Unit}").TrimEnd(),
        Wait wait => $"wait {wait.Time}",
        _ => string.Create(CultureInfo.InvariantCulture, $"{((Repeat)step).Times} times:"),
    };

    private sealed record Recipe(string Title, Step[] Steps);

    private abstract record Step(string[] Comments);

    private sealed record Take(double Amount, string? Unit, string What, string[] Comments) : Step(Comments);

    private sealed record Wait(TimeSpan Time, string[] Comments) : Step(Comments);

    private sealed record Repeat(double Times, Step[] Body, string[] Comments) : Step(Comments);

    /// <summary>The three types are those of the values of the three rules.</summary>
    private sealed class Reader : RecipeParser.Evaluator<Recipe, Step, double>
    {
        protected override Recipe OnRecipe(RecipeNode node, ReadOnlySpan<Step> step) => new(node.Title.Text[1..^1], [.. step]);

        protected override Step OnTake(TakeNode node, double quantity) =>
            new Take(quantity, node.Unit?.Text, node.What.Text, CommentsOn(node));

        protected override Step OnWait(WaitNode node, double minutes) => minutes < TimeSpan.MaxValue.TotalMinutes
            ? new Wait(TimeSpan.FromMinutes(minutes), CommentsOn(node))
            : throw new FormatException($"{node.Minutes.Node.Location}: nobody can wait that long");

        protected override Step OnRepeat(RepeatNode node, double times, ReadOnlySpan<Step> body) =>
            new Repeat(times, [.. body], CommentsOn(node));

        protected override double OnAmount(AmountNode node) => double.Parse(node.Number.Text, CultureInfo.InvariantCulture);

        protected override double OnBracketed(BracketedNode node, double quantity) => quantity;

        protected override double OnDivide(DivideNode node, double left, double right) => left / right;

        protected override double OnAdd(AddNode node, double left, double right) => left + right;

        /// <summary>Those on the lines above a step, and one at the end of its last line.</summary>
        private static string[] CommentsOn(StepNode step)
        {
            static bool IsOnSameLine(Trivia trivia) => !trivia.Text.Contains('\n');
            IEnumerable<Trivia> around =
                step.Node.LeadingTrivia.SkipWhile(IsOnSameLine).Concat(step.Node.TrailingTrivia.TakeWhile(IsOnSameLine));
            return [.. around.Where(trivia => trivia.Symbol == "comment").Select(trivia => trivia.Text[1..].Trim())];
        }
    }
}
