namespace Strands.Tests;

/// <summary>
/// A random lexer grammar for ANTLR, with lazy loops, EOF, fragments, commands and two modes. Its parser takes any tokens, and wraps each
/// in a rule of its own, so that a tree shows their types.
/// </summary>
internal sealed class RandomLexer(Random random)
{
    private const string Letters = "abc";
    private const int RulesPerMode = 4;

    public static string Parser { get; } = "parser grammar P; options { tokenVocab = L; }\n"
        + $"s : ({string.Join(" | ", Enumerable.Range(0, 2 * RulesPerMode).Select(token => $"t{token}"))})* EOF ;\n"
        + string.Concat(Enumerable.Range(0, 2 * RulesPerMode).Select(token => $"t{token} : T{token} ;\n"));

    public string Grammar() => $"lexer grammar L;\nfragment F : {Letter()} {Sequence(2, mayCall: false)} ;\n"
        + $"fragment Nest : 'a' (Nest | {(random.Next(2) == 0 ? ".)*?" : "'c')*")} 'b' ;\n{Mode(0)}mode Inner;\n{Mode(RulesPerMode)}";

    public string Input() => new(random.GetItems<char>(Letters, random.Next(12)));

    /// <summary>The last rule mostly takes any character, so that few inputs are rejected.</summary>
    private string Mode(int first) => string.Concat(Enumerable.Range(first, RulesPerMode).Select(token =>
        $"T{token} : {(token % RulesPerMode == RulesPerMode - 1 && random.Next(6) > 0 ? "." : Rule(isInner: first > 0))} ;\n"));

    private string Rule(bool isInner)
    {
        string ways = string.Join(" | ", Enumerable.Range(0, 1 + (random.Next(3) / 2)).Select(_ =>
            $"{Letter()} {Sequence(0, mayCall: true)}{Pick("", "", "", " EOF", " ('b' | EOF)", " (EOF | 'c')")}"));
        string command = Pick("", "", "", "", "skip", "channel(HIDDEN)", "type(T0)", "pushMode(Inner)", "mode(Inner)",
            isInner ? "popMode" : "pushMode(Inner)", isInner ? "mode(DEFAULT_MODE)" : "");
        return command == "" ? ways : $"({ways}) -> {command}";
    }

    private string Sequence(int depth, bool mayCall) =>
        string.Join(' ', Enumerable.Range(0, random.Next(3)).Select(_ => random.Next(8) switch
        {
            0 or 1 => ".",
            2 when mayCall => Pick("F", "F", "Nest"),
            3 when depth < 2 => $"({Letter()} {Sequence(depth + 1, mayCall)} | {Letter()} {Sequence(depth + 1, mayCall)})",
            4 => Pick("[ab]", "~'a'", "~[bc]"),
            _ => Letter(),
        } + Pick("", "", "?", "??", "*", "*?", "*?", "+", "+?")));

    private string Letter() => $"'{Letters[random.Next(Letters.Length)]}'";

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];
}
