using CsCheck;

namespace Strands.Tests;

internal abstract record Part;

/// <summary>A token: its notation, and texts that it matches.</summary>
internal sealed record TokenPart(string Notation, params string[] Samples) : Part
{
    public override string ToString() => Notation;
}

/// <summary>A test of the next token: <c>EOF</c>, or <c>!</c> and a letter.</summary>
internal sealed record NextPart(char? Refused) : Part
{
    public override string ToString() => Refused is null ? "EOF" : $"(!'{Refused}')";
}

internal sealed record FieldPart(string Name, Part Item) : Part
{
    public override string ToString() => $"({Name}={Item})";
}

internal sealed record RulePart(int Rule, string Name) : Part
{
    public override string ToString() => Name;
}

internal sealed record GroupPart(Part[][] Alternatives) : Part
{
    public override string ToString() => $"({string.Join(" | ", Alternatives.Select(RandomGrammar.Show))})";
}

/// <summary>The operator is one of <c>? * + ** ++</c>.</summary>
internal sealed record RepeatPart(Part Item, string Operator, Part Separator) : Part
{
    public override string ToString() => Operator.Length == 2 ? $"({Item} {Operator} {Separator})" : $"({Item}{Operator})";
}

internal sealed record RandomAlternative(Part[] Parts, int Rank);

/// <summary>A small grammar with whatever chance gives it: empty rules, cycles, ambiguity, useless and inline rules.</summary>
internal sealed record RandomGrammar(string[] Names, RandomAlternative[][] Rules, string Tokens)
{
    public static readonly TokenPart[] Letters = [new("'a'", "a"), new("'b'", "b")];
    public static readonly TokenPart[] ManyLetters = [.. "abcdefg".Select(letter => new TokenPart($"'{letter}'", $"{letter}"))];

    /// <summary>Plain rules over the tokens a and b.</summary>
    public static Gen<RandomGrammar> Plain { get; } = Over(Letters, "", depth: 0);

    /// <summary>With groups, repetitions, ranks and an inline rule.</summary>
    public static Gen<RandomGrammar> Extended { get; } = Over(Letters, "", depth: 2);

    public static Gen<RandomGrammar> Chained { get; } = Over(Letters, "", depth: 0, leastRules: 5).Select(grammar => grammar with
    {
        Rules = [.. grammar.Rules.Select((rule, i) => rule.Take(1)
            .Append(new([i + 1 < grammar.Rules.Length ? new RulePart(i + 1, grammar.Names[i + 1]) : Letters[0]], 0))
            .DistinctBy(each => Show(each.Parts)).ToArray())],
    });

    /// <summary>Also with more letters, which make long inputs that are not very ambiguous likelier.</summary>
    public static Gen<RandomGrammar> Any { get; } =
        Gen.OneOf(Plain, Extended, Chained, Over(ManyLetters, "", depth: 0), Over(ManyLetters, "", depth: 1));

    /// <summary>With tokens that overlap, keywords, priorities, comments that hold code, and characters of one to four bytes.</summary>
    public static Gen<RandomGrammar> Lexed { get; } = Over(
        [
            new("'if'", "if"), new("'='", "="), new("'=='", "=="), new("'==>'", "==>"), new("'/'", "/"), new("'é😀'", "é😀"),
            new("name", "i", "iff", "é"), new("text", "\"if\"", "\"/* =\""), new("digits", "1", "12"),
            new("hex", "1f", "2"), new("bang", "="),
        ],
        """
        %skip /[ \r\n]+/
        %skip /\/\*.*?\*\//s
        %keywords name
        name ~ /\p{L}+/
        text ~ /"[^"]*"/
        digits ~ [0-9]+
        hex ~ [0-9] [0-9a-f]*
        bang ~ /[=!]/ @priority(1)
        """,
        depth: 1);

    /// <summary>With <c>!t</c>, <c>EOF</c> and fields.</summary>
    public static Gen<RandomGrammar> WithTests { get; } =
        Gen.Int[1, 4].SelectMany(count => WithRules(count, Letters, "", 1, hasExtras: true));

    public static Gen<RandomGrammar> OverIndentation { get; } =
        Over([Letters[0], new("nl"), new("in"), new("out"), new("out")], "%indent nl in out", depth: 1);

    public bool HasLabels { get; init; } = true;

    public static string Show(Part[] parts) => parts.Length == 0 ? "()" : string.Join(' ', parts.AsEnumerable());

    /// <summary>Null if the start rule derives nothing, which is the only error that such a grammar can have.</summary>
    public Parser TryParser()
    {
        try
        {
            return new Parser(Grammar.FromEbnf(ToString()));
        }
        catch (GrammarException exception) when (exception.Diagnostics.Single(diagnostic => diagnostic.IsError).Message.Contains("'r0'"))
        {
            return null;
        }
    }

    /// <summary>For a grammar of letters: the same rules in ABNF, whose trees join neighbouring letters. Null as above.</summary>
    public Parser TryAbnfParser()
    {
        static string Sequence(Part[] parts) => parts.Length == 0 ? "\"\"" : string.Join(' ', parts.Select(Abnf));
        static string Abnf(Part part) => part switch
        {
            // A range makes tokens that tie.
            TokenPart token => token.Samples[0] == "b" ? "%x61-62" : $"%s\"{token.Samples[0]}\"",
            RulePart rule => rule.Name.TrimStart('_'),
            GroupPart group => $"({string.Join(" / ", group.Alternatives.Select(Sequence))})",
            RepeatPart { Operator: "?" } repeat => $"[{Abnf(repeat.Item)}]",
            RepeatPart { Operator: "*" or "+" } repeat => $"({(repeat.Operator == "+" ? 1 : 0)}*({Abnf(repeat.Item)}))",
            RepeatPart repeat => $"[{Abnf(repeat.Item)} *({Abnf(repeat.Separator)} {Abnf(repeat.Item)})]",
            _ => throw new ArgumentOutOfRangeException(nameof(part)),
        };
        return TryParser() is null ? null : new Parser(Grammar.FromAbnf(string.Concat(Rules.Select((rule, i) =>
            $"r{i} = {string.Join(" / ", rule.Select(each => Sequence(each.Parts)))}\n"))));
    }

    /// <summary>The texts of the tokens of a random derivation of about the given size, or of a part of one.</summary>
    public List<string> Sentence(Random random, int size)
    {
        // The least depth of a derivation from each rule shows the way to an end.
        int[] depths = [.. Rules.Select(_ => 100)];
        int Depth(Part[] parts) => parts.Select(part => part switch
        {
            RulePart rule => depths[rule.Rule],
            FieldPart field => Depth([field.Item]),
            GroupPart group => group.Alternatives.Min(Depth),
            RepeatPart { Operator: ['+', ..] } repeat => Depth([repeat.Item]),
            _ => 0,
        }).Append(0).Max();
        foreach (int rule in Rules.SelectMany(_ => Enumerable.Range(0, Rules.Length)))
            depths[rule] = Math.Min(100, 1 + Rules[rule].Min(alternative => Depth(alternative.Parts)));

        List<string> tokens = [];
        var open = new Stack<Part>([new RulePart(0, Names[0])]);
        for (int steps = 0; steps < 20 * size && open.TryPop(out Part part); steps++)
        {
            bool grows = tokens.Count + open.Count < size && steps < 10 * size;
            int RandomCount(RepeatPart repeat) => random.Next(repeat.Operator == "?" ? 2 : 2 + (size / 3));
            Part[] Pick(Part[][] choices) => grows
                ? random.GetItems(choices, open.Count < 3 ? 8 : 2)
                    .MaxBy(parts => Depth(parts) >= 100 ? -1 : parts.Count(p => p is not TokenPart))
                : choices.MinBy(Depth);
            Part[] next = part switch
            {
                RulePart rule => Pick([.. Rules[rule.Rule].Select(alternative => alternative.Parts)]),
                FieldPart field => [field.Item],
                GroupPart group => Pick(group.Alternatives),
                RepeatPart repeat => [.. Enumerable
                    .Range(0, Math.Max(repeat.Operator[0] == '+' ? 1 : 0, grows ? RandomCount(repeat) : 0))
                    .SelectMany(i => i > 0 && repeat.Operator.Length == 2 ? new[] { repeat.Separator, repeat.Item } : [repeat.Item])],
                _ => [],
            };
            Array.ForEach([.. next.Reverse()], open.Push);
            if (part is TokenPart token)
                tokens.Add(token.Samples[random.Next(token.Samples.Length)]);
        }
        return tokens;
    }

    public override string ToString() => string.Concat(Rules.Select((rule, i) =>
        $"{Names[i]} ::= {string.Join(" | ", rule.Select((each, j) => $"{Show(each.Parts)}{Label(j)} @rank({each.Rank})"))}\n")) + Tokens;

    private string Label(int alternative) => HasLabels ? $" -> x{alternative}" : "";

    private static Gen<RandomGrammar> Over(TokenPart[] tokens, string definitions, int depth, int leastRules = 1) =>
        Gen.Int[leastRules, leastRules + 3].SelectMany(count => WithRules(count, tokens, definitions, depth));

    private static Gen<RandomGrammar> WithRules(int count, TokenPart[] tokens, string definitions, int depth, bool hasExtras = false)
    {
        string[] names = [.. Enumerable.Range(0, count).Select(i => i == 2 && depth > 0 ? "_r2" : $"r{i}")];
        Gen<Part> symbol = Gen.OneOf(
            Gen.OneOf(tokens).Select(Part (token) => token), Gen.Int[0, count - 1].Select(Part (rule) => new RulePart(rule, names[rule])));
        if (hasExtras)
        {
            Gen<Part> test = Gen.OneOf<char?>('a', 'b', null).Select(Part (letter) => new NextPart(letter));
            Gen<Part> field = Gen.Select(Gen.OneOf("f", "g"), symbol, Part (name, item) => new FieldPart(name, item));
            symbol = Gen.Frequency((4, symbol), (1, test), (2, field));
        }
        Gen<RandomAlternative> alternative = Gen.Select(
            PartOf(symbol, depth).Array[0, depth == 0 ? 4 : 3],
            Gen.Int[0, depth == 0 ? 0 : 4],
            (parts, rank) => new RandomAlternative(parts, rank / 4));
        return alternative.Array[1, 3].Select(rule => rule.DistinctBy(each => Show(each.Parts)).ToArray()).Array[count]
            .Select(rules => new RandomGrammar(names, rules, definitions));
    }

    private static Gen<Part> PartOf(Gen<Part> symbol, int depth)
    {
        if (depth == 0)
            return symbol;
        Gen<Part> inner = PartOf(symbol, depth - 1);
        Gen<Part> group = inner.Array[0, 2].Array[2, 3].Where(choices => choices.DistinctBy(Show).Count() == choices.Length)
            .Select(Part (choices) => new GroupPart(choices));
        Gen<string> operators = Gen.OneOf("?", "?", "*", "+", "**", "++");
        Gen<Part> repeat = Gen.Select(inner, operators, symbol, Part (item, op, separator) => new RepeatPart(item, op, separator));
        return Gen.Frequency((5, symbol), (1, group), (2, repeat));
    }
}
