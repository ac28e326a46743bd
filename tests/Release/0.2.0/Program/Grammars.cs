using System.Text;
using System.Xml;
using Strands;

public sealed partial class Program
{
    private void Notations()
    {
        var builder = new GrammarBuilder { Ranking = Ranking.Children };
        builder.Skip(" ");
        builder.Skip(Term.Nested("{", "}"));
        (Term newline, Term indent, Term dedent) = builder.Indent("newline", "indent", "dedent");
        builder.Brackets("(", ")");
        Term e = Term.Named("e"), line = Term.Named("line");
        builder.Rule("file", line.OneOrMore() & Term.EndOfInput);
        builder.Rule("line", e.AtLevel("add").Field("sum") & Term.Named("end") & newline & (indent & line & dedent).Optional());
        builder.NoSkip(builder.Rule("pair", Term.Literal("a") & "b" & Term.Not("(")));
        builder.KeepEmpty(builder.Rule("end", Term.Literal("!").Optional()));
        builder.Precedence("e", Term.Named("pair").Weight(0.5) | ("(" & e & ")"), (e & "+" & e).Label("add"));
        Grammar built = builder.Build();
        Show("built", new Parser(built).Parse("ab {x {y}} + (ab\n)\n  ab!"), builder.Ranking, built.Fingerprint);
        Show("rankings", (int)Ranking.Alternatives, (int)Ranking.Children, (int)Ranking.Highest);
        Show("antlr", new Parser(Grammar.FromAntlr("grammar G; import Sum;", name => TextOf($"{name}.g4"))).Parse("1 * 2"));

        ParseResult list = new Parser(Grammar.FromIxml(TextOf("list.ixml"))).Parse("1,-22");
        var xml = new StringBuilder();
        using (var writer = XmlWriter.Create(xml, new XmlWriterSettings { ConformanceLevel = ConformanceLevel.Fragment }))
        {
            list.WriteXml(writer);
            list.Forest.Tree["item"].WriteXml(writer);
        }
        Show("xml", list.ToXDocument(), Written(list.WriteXml), $"{xml}");
    }

    private void Hooks()
    {
        var parser = new Parser(Grammar.FromEbnf("%skip space  %token raw  s ::= (item ';')+  item ::= raw  space ~ ' '"));
        ParseHooks hooks = new ParseHooks(parser.Grammar)
            .Match("raw", Counted, isPure: false)
            .OnCompleted("item", done => Show("completed", done.Symbol, done.Start, done.End, done.Location, done.Text))
            .OnSkipped("space", skipped => Show("skipped", skipped.Start))
            .OnRefused(refusal => Show("refused", refusal.Expected, refusal.TrySupply(";")));
        var options = new ParseOptions { Hooks = hooks };
        Show("hooks", parser.Parse("2:;;; 1:x", options), options.Hooks == hooks);

        bool Counted(TextCursor text)
        {
            string digits = text.ReadWhile(Rune.IsDigit);
            bool fits = digits != "" && text.Peek() == new Rune(':') && text.Read() is not null && text.TrySkip(digits[0] - '0');
            return fits && text.Text.Length <= text.Offset;
        }
    }

    private void Predicates()
    {
        const string Lexer = """
            lexer grammar L;
            A : 'a' {Look();} ;  Open : '<' {Push();} ;  Hide : '_' {Hide();} ;  Quote : '"' {More();} ;
            mode Inner;
            B : 'b' {Retype();} ;  Close : '>' {Pop();} ;  Leave : '!' {Leave();} ;
            """;
        var parser = new Parser(Grammar.FromAntlr(
            "parser grammar P; options { tokenVocab = L; } s : {Always()}? (A | Open | Close | Leave)* EOF ;", _ => Lexer));
        var hooks = new ParseHooks(parser.Grammar);
        Show("not supplied", hooks.Warnings.Count);
        hooks = hooks.Predicate("Always()", _ => true)
            .Action("Look();", at => Show("at", at.Symbol, at.Text, at.Location, at.Peek(1), at.PreviousSymbol, at.PreviousText,
                at.PreviousLocation))
            .Action("Push();", at => at.PushMode("Inner"))
            .Action("Pop();", at => at.PopMode())
            .Action("Leave();", at => at.SetMode("DEFAULT_MODE"))
            .Action("Hide();", at => at.Skip())
            .Action("More();", at => at.More())
            .Action("Retype();", at => at.SetSymbol("A"));
        Show("actions", parser.Parse("a_<b>\"a<!a", new ParseOptions { Hooks = hooks }), hooks.Warnings.Count);
    }
}
