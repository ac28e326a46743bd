using System.Globalization;
using System.Text.RegularExpressions;

namespace Strands.Samples;

/// <summary>A lexer of the program's own, which makes the tokens of indentation as %indent would. It also mends a missing colon.</summary>
internal static class Indent
{
    private static readonly Parser Parser = new(Grammar.FromEbnf("""
        %token word count newline indent dedent

        block     ::= statement+
        statement ::= 'say' word+ newline                            -> say
                    | 'repeat' count ':' newline indent block dedent -> repeat
        """));

    public static void Run(string path)
    {
        using TokenParse parse = Parser.BeginTokens();
        Token colon = Parser.GetToken(":");
        foreach ((Token token, int line) in Tokenize(File.ReadAllLines(path)))
        {
            if (parse.TryRead(token))
                continue;

            // Marpa's "Ruby Slippers": a refused token leaves the parse as it was, so give it what it wishes for, and try again.
            string expected = string.Join(" or ", parse.Expected.Select(usable => usable.Name));
            if (!parse.TryRead(colon) || !parse.TryRead(token))
                throw new FormatException($"line {line}: expected {expected}, but found {token.Name}");
            Console.WriteLine($"line {line}: supplied a missing {colon.Name}");
        }

        Evaluator<string> output = new Evaluator<string>(Parser.Grammar)
            .On("say", say => string.Join(' ', say.GetChildren("word").Select(word => word.Text)) + Environment.NewLine)
            .On("repeat", (repeat, body) => string.Concat(Enumerable.Repeat(body[0], (int)repeat["count"].Value!)))
            .On("block", (_, statements) => string.Concat(statements));
        using ParseResult result = parse.Finish();
        Console.Write(result.Forest.Tree.Evaluate(output));
    }

    private static IEnumerable<(Token Token, int Line)> Tokenize(string[] lines)
    {
        var margins = new Stack<int>([0]);
        foreach ((int index, string text) in lines.Index().Where(line => !string.IsNullOrWhiteSpace(line.Item)))
        {
            int line = index + 1, margin = text.Length - text.TrimStart().Length;
            if (margin > margins.Peek())
            {
                margins.Push(margin);
                yield return (Parser.GetToken("indent"), line);
            }
            for (; margin < margins.Peek(); margins.Pop())
                yield return (Parser.GetToken("dedent"), line);
            if (margin != margins.Peek())
                throw new FormatException($"line {line}: the indentation matches no open block");

            foreach (Match word in Regex.Matches(text, @":|[^\s:]+"))
                yield return (TokenOf(word.Value), line);
            yield return (Parser.GetToken("newline"), line);
        }
        while (margins.Pop() > 0)
            yield return (Parser.GetToken("dedent"), lines.Length);
    }

    private static Token TokenOf(string text) => text switch
    {
        "say" or "repeat" or ":" => Parser.GetToken(text),
        _ when int.TryParse(text, NumberStyles.None, null, out int count) => Parser.GetToken("count") with { Value = count },
        _ => Parser.GetToken("word") with { Value = text },
    };
}
