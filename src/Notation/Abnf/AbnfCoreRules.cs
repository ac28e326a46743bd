namespace Strands;

/// <summary>The rules of RFC 5234, appendix B.1. They are written out where they are used, and so leave no node in a tree.</summary>
internal static class AbnfCoreRules
{
    /// <summary>What a use of a name stands for: itself, unless it is a core rule that the file does not define.</summary>
    public static ExpressionSyntax Substitute(NameSyntax name, HashSet<string> defined) =>
        defined.Contains(name.Text) ? name : Body(name, defined) ?? name;

    /// <summary>The body of a core rule, or null for any other name. Its parts follow the file's own definitions.</summary>
    public static ExpressionSyntax? Body(NameSyntax name, HashSet<string> defined)
    {
        string core = name.Text.ToUpperInvariant();
        SourceSpan place = name.Place;
        return core switch
        {
            "ALPHA" => Set(('A', 'Z'), ('a', 'z')),
            "BIT" => Set(('0', '1')),
            "CHAR" => Set((0x01, 0x7F)),
            "CR" => Set(('\r', '\r')),
            "CRLF" => new SequenceSyntax([Use("CR"), Use("LF")], place),
            "CTL" => Set((0x00, 0x1F), (0x7F, 0x7F)),
            "DIGIT" => Set(('0', '9')),
            "DQUOTE" => Set(('"', '"')),
            "HEXDIG" => Either(Use("DIGIT"), new CharacterSyntax(new([('A', 'F'), ('a', 'f')]), "[A-Fa-f]", place)),
            "HTAB" => Set(('\t', '\t')),
            "LF" => Set(('\n', '\n')),
            "LWSP" => new RepeatSyntax(Either(Use("WSP"), new SequenceSyntax([Use("CRLF"), Use("WSP")], place)), 0, null, null, place),
            "OCTET" => Set((0x00, 0xFF)),
            "SP" => Set((' ', ' ')),
            "VCHAR" => Set((0x21, 0x7E)),
            "WSP" => Either(Use("SP"), Use("HTAB")),
            _ => null,
        };

        CharacterSyntax Set(params (int First, int Last)[] ranges) => new(new CodePointSet(ranges), core, place);

        ExpressionSyntax Use(string part) => Substitute(new NameSyntax(part, place), defined);

        ExpressionSyntax Either(ExpressionSyntax first, ExpressionSyntax second) =>
            first is CharacterSyntax a && second is CharacterSyntax b
                ? new CharacterSyntax(a.Set.Union(b.Set), core, place)
                : new ChoiceSyntax([first, second], place);
    }
}
