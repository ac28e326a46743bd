namespace Strands.Tests;

/// <summary>What a .g4 file means. The expected trees are those of ANTLR 4.13.</summary>
public class AntlrTests
{
    internal const string TemplateLexer = """
        lexer grammar L;
        channels { NOTES }
        tokens { Text }
        Open : '{' -> pushMode(Code) ;
        Words : ~'{'+ -> type(Text) ;
        mode Code;
        Close : '}' -> popMode ;
        Inner : '{' -> type(Open), pushMode(Code) ;
        Name options { caseInsensitive = true; } : [a-z\p{Greek}]+ ;
        Note : '/*' (Note | .)*? '*/' -> channel(NOTES) ;
        Space : ' ' -> skip ;
        Quote : '"' -> more, pushMode(Quoted) ;
        mode Quoted;
        String : '"' -> popMode ;
        Any : . -> more ;
        """;

    internal const string TemplateParser = """
        parser grammar P;
        options { tokenVocab = L; superClass = Base; }
        @members { int depth = 0; /* } */ }
        file returns [int n] @init { depth = '}'; } : (Text | block)* EOF ;
        block locals [int[] a] : Open items += (Name | String)* block[1]? { depth++; } '}' # Braces ;
            catch [Exception e] { throw e; }
        """;

    private static readonly Parser Template = new(Grammar.FromAntlr(TemplateParser, name => name == "L" ? TemplateLexer : null));

    internal static Parser Of(string rules) => new(Grammar.FromAntlr($"grammar T;\n{rules}"));

    [Theory]
    [InlineData("s : a b EOF ; a : 'x'* ; b : 'x'* ;", "xx", "(s(a 1:x 1:x)(b))")]
    [InlineData("s : a b EOF ; a : | 'x' ; b : 'x'* ;", "x", "(s(a)(b 1:x))")]
    [InlineData("s : a b EOF ; a : .*? ; b : 'x' 'y'* ;", "yxyxy", "(s(a 1:y 1:x 1:y)(b 1:x 1:y))")]
    [InlineData("s : a EOF ; a : b c ; b : ; c : b 'x'? ;", "", "(s(a(b)(c(b))))")]
    [InlineData("s : a EOF ; a : 'x' EOF ;", "x", "(s(a 1:x))")]
    [InlineData("s : ~'x' . ; Y : 'y' ;", "y", null)]
    [InlineData("s : a | b ; a : B ; b : A ; A : [x] ; B : [x-y] ;", "x", "(s(b 1:x))")]
    [InlineData("s : A ; t : 'xy' ; A : [xy]+ ;", "xy", null)]
    [InlineData("s : 'x' ; A : [x] ; B : 'x' ;", "x", null)]
    [InlineData("s : S+ ; S : '\"' ('\\\\\"' | .)*? '\"' ;", "\"a\\\"b\"", "(s 6:\"a\\\"b\")")]
    [InlineData("s : S ; S : '\"' (. | '\\\\\"')*? '\"' ;", "\"a\\\"", "(s 4:\"a\\\")")]
    [InlineData("s : S ; S : '<' .*? '>' 'x'* ;", "<a>xx", "(s 5:<a>xx)")]
    [InlineData("s : C ; C : '/*' (C | .)*? '*/' ;", "/*a/*b*/", "(s 8:/*a/*b*/)")]
    [InlineData("s : C+ ; C : '(' (C | 'x')* ')' ;", "((x)())()", "(s 7:((x)()) 2:())")]
    [InlineData("s : L+ ; L : 'x' ('\\n' | EOF) ;", "x\nx", "(s 2:x\n 1:x)")]
    [InlineData("options { caseInsensitive = true; } s : 'if' A ; A : ~[a-c] ;", "iFd", "(s 2:iF 1:d)")]
    [InlineData("options { caseInsensitive = true; } s : A ; A : ~[a-c] ;", "B", null)]
    [InlineData("s : (A | b)* EOF ; b : B ; A : 'a' ; B : 'a' ('x' | EOF) ;", "aa", "(s 1:a(b 1:a))")]
    [InlineData("s : public* EOF ; public : A ; A : 'a' ; B : 'b' -> type(EOF) ;", "ab?a", "(s(public 1:a))")]
    [InlineData("s : r[a // b] { x = \"\n}\"; } ; r[int x] : 'a' ; W : ' ' -> Skip ;", "a ", "(s(r 1:a))")]
    [InlineData("s : 'a' ; I : [a-z] ; A : 'a' { x(); } -> channel(0) ;", "a", "(s 1:a)")]
    [InlineData("s : (A | B)* ; A : 'a' -> pushMode(M) ; mode M; B : 'b' ; E : -> popMode, skip ;", "abaab", "(s 1:a 1:b 1:a 1:a 1:b)")]
    [InlineData("s : A B ; A : 'a' -> mode(M) ; mode M; B : 'b' ; E : -> mode(M), skip ;", "ac", null)]
    public void A_grammar_means_what_it_does_to_ANTLR(string rules, string input, string tree)
    {
        Parser parser = Of(rules);
        parser.Show(input);
        Assert.Equal(tree, parser.Parse(input) is { Success: true } result ? AntlrTrees.Spell(result.Forest.Tree) : null);
    }

    [Theory]
    [InlineData("e '*' e | '-' e", "1*-2*3", "(1*(-(2*3)))")]
    [InlineData("e '*' e | e '+' e | e '!'", "1+2!*3", "(((1+2)!)*3)")]
    [InlineData("e '?' e ':' e | e '+' e", "1?2+3:4+5", "((1?(2+3):4)+5)")]
    [InlineData("e ('+' e)+", "1+2+3", "(1+(2+3))")]
    [InlineData("<assoc=right> e '^' e", "1^2^3", "(1^(2^3))")]
    [InlineData("e '^'<assoc=right> e", "1^2^3", "((1^2)^3)")]
    public void Each_left_recursive_alternative_is_a_level(string operators, string input, string grouped)
    {
        static string Group(Node node) => node.Children.Count < 2 ? node.Text : $"({string.Concat(node.Children.Select(Group))})";
        Assert.Equal(grouped, Group(Of($"e : {operators} | D ; D : [0-9] ;").Parse(input).Forest.Tree));
    }

    [Fact]
    public void Modes_labels_and_channels_work_in_every_way()
    {
        const string Input = "a }\"{Xλ /*/*{*/*/ \"}\" {b}} c";
        Assert.Equal(
            """(file (Text "a }\"") (block:Braces (Open "{") (Name "Xλ") (String "\"}\"") """
            + """(block:Braces (Open "{") (Name "b") (Close "}")) (Close "}")) (Text " c"))""",
            Template.Show(Input, new() { KeepTrivia = true }));
        Node block = Template.Parse(Input, new() { KeepTrivia = true }).Forest.Tree["block"];
        Assert.Equal([null, "items", "items", null, null], block.Children.Select(child => child.Field));
        Assert.Equal(["Space", "Note", "Space"], block["String"].LeadingTrivia.Select(trivia => trivia.Symbol));
    }

    [Fact]
    public void Blind_chunks_guess_their_modes()
    {
        byte[] input = "some text {a \"b {\" {c d e}} and more. ".Times(20_000).Utf8();
        using ParseResult wound = Template.Parse(input, new() { Jobs = 2, ChunkSize = 20_011 });
        Assert.Equal(Template.Parse(input).Forest.Tree.ToString(), wound.Forest.Tree.ToString());
        Assert.InRange(wound.Statistics.BytesParsedTwice, 0, input.Length / 4);
    }

    [Theory]
    [InlineData("{\"ab", "1:2: a token begins here, and is never closed")]
    [InlineData("{a ?}", "1:4: unexpected '?'")]
    public void Bad_text_in_a_mode_is_an_error_at_its_token(string input, string error) => Assert.Equal(error, Template.Show(input));

    [Fact]
    public void A_rule_of_the_importing_grammar_wins()
    {
        var grammar =
            Grammar.FromAntlr("grammar M; import B; word : 'x' ; N : [0-9] ;", _ => "grammar B; s : word N EOF ; word : 'y' ; N : 'n' ;");
        Assert.Equal("""(s (word "x") (N "1"))""", new Parser(grammar).Show("x1"));
    }

    [Fact]
    public void Predicates_and_actions_are_supplied_by_their_text()
    {
        Parser parser = Of("""
            s : (declaration | use)* EOF ;
            declaration : { IsType() }? Name Name ;
            use : Name ;
            Pragma : {AtLineStart()}? '#' [a-z]* { Remember(); } -> skip ;
            Name : [a-z#]+ ;
            Space : [ \n] -> skip ;
            """);
        const string Input = "a b\n#a\na b #b b a";
        Assert.Equal(3, parser.Grammar.Warnings.Count(warning => warning.Message.Contains("is taken")));
        Assert.Equal(3, parser.Parse(Input).Forest.Tree.GetChildren("declaration").Count());

        foreach (int size in new[] { 1, 3, 100 })
        {
            HashSet<string> types = [];
            ParseHooks hooks = new ParseHooks(parser.Grammar)
                .Predicate("IsType()", next => types.Contains(next.Text))
                .Predicate("AtLineStart()", at => at.Peek(-1) is -1 or '\n');
            Assert.Equal("the action 'Remember()' is taken to do nothing", Assert.Single(hooks.Warnings).Message);
            hooks.Action("Remember();", token => types.Add(token.Text[1..]));
            Node tree = parser.Parse(Input.Utf8(), new() { Hooks = hooks, Jobs = 2, ChunkSize = size }).Forest.Tree;
            Assert.Equal(["a", "b", "a b", "#b", "b", "a"], tree.Children.Select(child => child.Text));
        }
        Assert.Throws<ArgumentException>(() => new ParseHooks(parser.Grammar).Predicate("IsTyp()", _ => true));
    }

    [Theory]
    [InlineData("s : a ;", "2:5: error: 'a' is not defined")]
    [InlineData("s : 'a'\nt : 'b' ;", "3:3: error: expected ';' to end 's', found ':'")]
    [InlineData("s : \"a\" ;", "2:5: error: expected ';' to end 's', found '\"'")]
    [InlineData("s : A ; A : 'a' -> pushMode(M) ;", "2:29: error: there is no mode 'M'")]
    [InlineData("s : A ; A : A 'a' | 'b' ;", "2:9: error: the lexer rule 'A' is left-recursive")]
    [InlineData("s : A ; A : [z-a] ;", "2:14: error: this range runs backwards")]
    [InlineData("s : A ; A : [\\p{Nope}] ;", "2:14: error: unknown Unicode property 'Nope'")]
    [InlineData("import Other; s : 'a' ;", "2:8: error: the grammar 'Other' was not found")]
    [InlineData("s : 'a' { ;", "2:9: error: this '{' is never closed")]
    public void A_mistake_has_its_place_and_cause(string rules, string error) =>
        Assert.StartsWith(error, GrammarText.Headlines(() => Grammar.FromAntlr($"grammar T;\n{rules}"))[0]);
}
