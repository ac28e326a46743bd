namespace Strands;

/// <summary>Words the syntax errors of EBNF. Most are habits from other notations, so each says what to write here.</summary>
internal static class EbnfMistakes
{
    public static GrammarException Unexpected(GrammarFile file, EbnfLexeme lexeme, string expected)
    {
        string found = file.Text[lexeme.Start..lexeme.End];
        SourceSpan place = file.Span(lexeme.Start, lexeme.End);
        if (lexeme.Kind == EbnfKind.Attribute)
            return MisplacedAttribute(found, place);
        (string message, string? help) = lexeme.Kind == EbnfKind.Unclosed ? DescribeUnclosed(found) : found switch
        {
            ";" => ("a definition does not end with ';'", "remove it: a definition runs to the next one, and a comment starts with //"),
            "," => ("',' between items is ISO EBNF", "write items side by side; for a list with commas, write item ++ ','"),
            "{" or "}" => ("braces hold only a count, as in x{2,5}", "write ( ... )* for ISO EBNF's { ... }"),
            "(*" => ("(* ... *) is ISO EBNF's comment", "write /* ... */ or //"),
            ['%', _, ..] => ("this is an ABNF value", "write a literal or a class, or name an ABNF file *.abnf"),
            "<" or ">" => ("names have no angle brackets", "write name for BNF's <name>"),
            "‘" or "’" or "“" or "”" or "„" or "`" or "´" =>
                ($"{found} is a curly quote or an accent", "use straight quotes: ' or \""),
            "#" => ("'#' does not start a comment", "write //"),
            "." => ("'.' is not part of this notation", "a definition needs no full stop; write /./ for any character, [a-z] for a range"),
            "&" or "-" => ($"there is no '{found}' operator", "write !t where the next token is not t, or a class such as [^a-z]"),
            "::=" or "~" => ($"'{found}' needs a name before it", null),
            ")" => ("this ')' closes nothing", null),
            "||" => ("'||' can only separate a rule's own alternatives", "write | in a group or a token"),
            "->" => ("a label can only follow a rule's own alternative", "to name a group, make it a rule"),
            _ => ($"expected {expected}, found {(lexeme.Kind == EbnfKind.Literal ? "a literal" : DisplayText.Quote(found))}", null),
        };
        return GrammarProblems.Failure(message, place, help);
    }

    public static GrammarException MisplacedAttribute(string attribute, SourceSpan place) => attribute switch
    {
        "@priority" =>
            GrammarProblems.Failure("@priority can only end a token's definition", place, "an alternative of a rule takes @rank"),
        "@weight" => GrammarProblems.Failure("@weight can only end a rule's own alternative, or a token's definition", place),
        "@level" => GrammarProblems.Failure("@level can only follow the name of a rule", place),
        "@rank" or "@left" or "@right" or "@none" =>
            GrammarProblems.Failure($"{attribute} can only follow a rule's own alternative, not one of a group or a token", place),
        _ => Unknown("attribute", attribute, ["@left", "@right", "@none", "@rank", "@priority", "@level", "@nested", "@weight"], place),
    };

    public static GrammarException UnknownDirective(string directive, SourceSpan place) => directive switch
    {
        "%ignore" => GrammarProblems.Failure("%ignore is Lark's directive", place, "write %skip"),
        "%left" or "%right" or "%nonassoc" or "%prec" =>
            GrammarProblems.Failure($"{directive} is Yacc's directive", place, "separate levels with ||, and write @left, @right or @none"),
        _ => Unknown("directive", directive,
            ["%start", "%skip", "%token", "%keywords", "%noskip", "%indent", "%brackets", "%ranking", "%keepempty"], place),
    };

    private static GrammarException Unknown(string kind, string written, string[] known, SourceSpan place) => GrammarProblems.Failure(
        $"unknown {kind} {DisplayText.Quote(written)}",
        place,
        Spelling.Suggest(written, known) ?? $"write one of {string.Join(", ", known)}");

    private static (string Message, string? Help) DescribeUnclosed(string found) => found switch
    {
        ['/', '*', ..] => ("this comment is never closed", null),
        ['/', ..] => ("this pattern is not closed on its line", "a pattern stands between two slashes; alternatives are separated by |"),
        ['[', ..] => ("this class is not closed on its line", null),
        _ when found.AsSpan().ContainsAny('’', '”') => ("this literal ends in a curly quote", "use straight quotes: ' or \""),
        _ => ("this literal is not closed on its line", found.Contains('\\') ? @"write \\ for a backslash" : null),
    };
}
