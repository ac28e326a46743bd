namespace Strands.Tests;

/// <summary>
/// Some grammars that between them use most of the engine, each with a rule of records and an input that can be made longer.
/// </summary>
internal sealed record Language(Parser Parser, string Records, string Start, string Item, string End)
{
    public static Dictionary<string, Language> All { get; } = new()
    {
        ["json"] = new(Parsers.Json, "member", "[[\n", "{\"é\": [1, -2.5e3, \"a,\\\"]😀\"], \"b\": {\"c\": null}},\r\n", "0]]"),
        ["csv"] = new(Parsers.Shipped("csv"), "row", "a,b\n", "1,\"two\nlines, \"\"quoted\"\"\",,x\r\n\nö,3\n", "last"),
        ["lua"] = new(Parsers.Shipped("lua"), "name", "", "local function f(a) --[[ x\n ]] return a .. [=[ ]] ]=] + {b = -1} end\n", ""),
        ["python"] = new(Parsers.Shipped("python"), "name", "", "def f(a,\n  b):  # c\n    if a:\n        return [b]\n\n    pass\n", ""),
        ["ambiguous"] = new(Parsers.Of(
            "%skip ' '  s ::= (e ';')*  e ::= l=e '-' r=e | n x?  x ::= '!' | ()  n ~ [0-9]+"), "e", "", "1 - 22 - 3! - 4; 5;", ""),
        ["abnf"] = new(new Parser(Grammar.FromAbnf("list = *(word 1*SP)\nword = 1*(ALPHA / %xE9)\n")), "word", "", "abc dé  f ", ""),
        ["antlr"] = new(
            new Parser(Grammar.FromAntlr("""
                grammar Dump;
                file : (statement ';'? | ';')* EOF ;  statement : 'put' item* ';'? | 'get' WORD? ';'? ;  item : WORD WORD? | TEXT ;
                WORD : [a-z]+ ;  TEXT : '"' .*? '"' ;  SPACE : [ \n]+ -> skip ;
                """)),
            "item", "", "put a b c \"x;\nput\";\nget z put d\n", ""),
        ["ranked"] = new(
            Parsers.Of("%ranking highest  s ::= line*  line ::= x x x x '\\n'  x ::= () @rank(1) | [ab]"), "x", "", "a\nab\n\naba\n", ""),
    };

    public static TheoryData<string> Names => [.. All.Keys];

    public string Text(int items) => $"{Start}{Item.Times(items)}{End}";

    /// <summary>The text with a few characters removed or replaced.</summary>
    public string Damaged(int items, Random random)
    {
        List<char> text = [.. Text(items)];
        for (int errors = 1 + random.Next(3); errors > 0; errors--)
        {
            int at = random.Next(text.Count);
            text[at] = char.IsSurrogate(text[at]) ? text[at] : "\"]}(?;,\n"[random.Next(8)];
        }
        return string.Concat(text);
    }
}
