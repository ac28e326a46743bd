using System.Globalization;
using System.Text;

namespace Strands;

/// <summary>
/// Describes a grammar that was built in code, for its fingerprint. Stored files hold that, so a description never changes.
/// </summary>
internal sealed class BuiltText
{
    private readonly StringBuilder _text = new();
    private readonly Stack<object?> _open = new();

    public static string Of(GrammarSyntax syntax)
    {
        var text = new BuiltText();
        foreach (RuleSyntax rule in syntax.Rules)
        {
            foreach (AlternativeSyntax each in rule.Alternatives)
                text.Add(["rule", rule.Name, each.Body, each.StartsLevel, each.Label, each.Rank, each.Weight, each.Associativity]);
        }
        foreach (TokenSyntax token in syntax.Tokens)
            text.Add(["token", token.Name, token.Body, token.Priority, token.Weight]);
        text.Add(["skip", .. syntax.Skipped]);
        text.Add(["keywords", .. syntax.Keywords]);
        text.Add(["noskip", .. syntax.NoSkip]);
        text.Add(["indent", .. syntax.Layout ?? []]);
        text.Add(["brackets", .. syntax.Brackets]);
        text.Add(["keepempty", .. syntax.KeepEmpty]);
        text.Add(["ranking", syntax.Ranking]);
        return text._text.ToString();
    }

    private static object?[]? PartsOf(object? part) => part switch
    {
        NameSyntax name => ["name", name.Text],
        LevelSyntax level => ["level", level.Rule, level.Label],
        NotSyntax not => ["not", not.Item],
        FieldSyntax field => ["field", field.Name, field.Item],
        EndSyntax => ["end"],
        LiteralSyntax literal => ["literal", literal.Text, literal.IgnoresCase],
        PatternSyntax { Pattern: NestedPattern nested } => ["nested", nested.Opening, nested.Closing],
        PatternSyntax pattern => ["pattern", pattern.Notation],
        SequenceSyntax sequence => ["sequence", .. sequence.Items],
        ChoiceSyntax choice => ["choice", .. choice.Choices],
        RepeatSyntax repeat => ["repeat", repeat.Item, repeat.Min, repeat.Max, repeat.Separator],
        _ => part as object?[],
    };

    /// <summary>Each list and each word has its length before it.</summary>
    private void Add(object?[] list)
    {
        for (_open.Push(list); _open.TryPop(out object? next);)
        {
            object?[]? parts = PartsOf(next);
            string word = parts is null
                ? Convert.ToString(next, CultureInfo.InvariantCulture)!.Replace("\\", @"\\").Replace("\r", @"\r")
                : "";
            _text.Append(parts?.Length ?? word.Length).Append(parts is null ? ':' : '(').Append(word);
            for (int index = (parts?.Length ?? 0) - 1; index >= 0; index--)
                _open.Push(parts![index]);
        }
    }
}
