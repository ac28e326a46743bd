using System.Globalization;
using Strands.Peg;

namespace Strands.Tests;

/// <summary>Grammars from the literature and from other projects' tests. A null parse string is a failure.</summary>
public class PegExampleTests
{
    private const string Sum = "E <- E '+' 'n' / 'n'";
    private const string Mixed = "E <- M '+' E / M; M <- M '-' 'n' / 'n'";
    private const string LValue = "L <- P '.x' / 'x'; P <- P '(n)' / L";
    private const string TwoLevels = "E <- E:1 '+' E:2 / E:2 '*' E:2 / 'n'";
    private const string FourLevels =
        "E <- E:1 '+' E:2 / E:1 '-' E:2 / E:2 '*' E:3 / E:2 '÷' E:3 / E:3 '**' E:3 / '-' E:4 / '(' E:1 ')' / 'n'";
    private const string Identifier = "Id <- !ResWord [a-z] _Aux; _Aux <- [a-z] _Aux / ''; ResWord <- 'if' / 'for' / 'while'";
    private const string Arithmetic = "A <- AR / M; AR <- A '+' M; M <- MR / P; MR <- M '*' P; P <- [0-9]";
    private const string LongCycle = "N <- A / [0-9]; A <- B; B <- C; C <- D; D <- E; E <- R; R <- N [0-9]";
    private const string LongArithmetic = "A <- A1 / C1; A1 <- A2; A2 <- AR; AR <- A '+' M; C1 <- C2; C2 <- M; "
        + "M <- M1 / P1; M1 <- M2; M2 <- MR; MR <- M '*' P; P1 <- P2; P2 <- P; P <- [0-9]";

    [Theory]
    // Sections 1 and 2.
    [InlineData(Identifier, "foo", "Id[foo]")]
    [InlineData(Identifier, "for", null)]
    [InlineData("E <- E '+' T / E '-' T / T; T <- 'n' / '(' E ')'", "n-(n+n)", "E[E[T[n]]-T[(E[E[T[n]]+T[n]])]]")]
    [InlineData("E <- T R*; T <- 'n' / '(' E ')'; R <- '+' T / '-' T", "n+n-n", "E[T[n]R[+T[n]]R[-T[n]]]")]
    [InlineData("L <- P '.x' / 'x'; P <- 'x' Q*; Q <- '(n)' / '.x'", "x(n).x", "L[x]")]
    [InlineData("L <- 'x' S*; S <- '(n)'* '.x'", "x(n)(n).x(n).x", "L[xS[(n)(n).x]S[(n).x]]")]
    // Section 3.
    [InlineData(Sum, "n", "E[n]")]
    [InlineData(Sum, "n+n", "E[E[n]+n]")]
    [InlineData(Sum, "n+n+n", "E[E[E[n]+n]+n]")]
    [InlineData(Mixed, "n+n+n", "E[M[n]+E[M[n]+E[M[n]]]]")]
    [InlineData(Mixed, "n-n-n", "E[M[M[M[n]-n]-n]]")]
    [InlineData(LValue, "x(n)(n).x(n).x", "L[P[P[L[P[P[P[L[x]](n)](n)].x]](n)].x]")]
    [InlineData("S <- ('a' / '')* 'b'", "aab", "S[aab]")]
    // Section 4.
    [InlineData("E <- E '+' E / 'n'", "n+n+n", "E[E[n]+E[E[n]+E[n]]]")]
    [InlineData("E <- E:1 '+' E:2 / 'n'", "n+n+n", "E[E[E[n]+E[n]]+E[n]]")]
    [InlineData("E <- E:2 '+' E:1 / 'n'", "n+n+n", "E[E[n]+E[E[n]+E[n]]]")]
    [InlineData(TwoLevels, "n+n+n", "E[E[E[n]+E[n]]+E[n]]")]
    [InlineData(TwoLevels, "n*n*n", "E[E[n]*E[E[n]*E[n]]]")]
    [InlineData(TwoLevels, "n*n+n", "E[E[E[n]*E[n]]+E[n]]")]
    [InlineData(TwoLevels, "n+n*n", "E[E[n]+E[E[n]*E[n]]]")]
    [InlineData(FourLevels, "n-n÷n*n+n", "E[E[E[n]-E[E[E[n]÷E[n]]*E[n]]]+E[n]]")]
    [InlineData(FourLevels, "-n**n**(n+n)", "E[E[-E[n]]**E[E[n]**E[(E[E[n]+E[n]])]]]")]
    // Section 5.
    [InlineData("A <- !'a' . B / 'a' A; B <- 'b'", "aacb", "A[aA[aA[cB[b]]]]")]
    [InlineData("A <- !'a' . B / 'a' A; B <- 'b'", "aab", null)]
    // Section 6: the grammar that the algorithm of Warth, Douglass and Millstein rejects.
    [InlineData("S <- X; X <- X Y / ''; Y <- 'x'", "xxx", "S[X[X[X[X[]Y[x]]Y[x]]Y[x]]]")]
    public void The_paper_of_Medeiros_and_others(string grammar, string input, string expected) => Check(grammar, input, expected);

    [Theory]
    [InlineData("1-2-3", "X[E[X[E[X[E[N[1]]]-N[2]]]-N[3]]]")]
    [InlineData("1-2", "X[E[X[E[N[1]]]-N[2]]]")]
    public void The_walkthrough_of_bounded_left_recursion(string input, string expected) =>
        Check("X <- E; E <- X '-' N / N; N <- [0-9]", input, expected);

    [Theory]
    // LPegLJ.
    [InlineData("A <- B 'a'; B <- C 'b'; C <- B / A / 'c'", "cbbabbba", "A[B[C[B[C[B[C[A[B[C[B[C[c]b]]b]a]]b]]b]]b]a]")]
    // IronMeta.
    [InlineData("E <- E '+' T / T; T <- '1'", "1+1+1+1", "E[E[E[E[T[1]]+T[1]]+T[1]]+T[1]]")]
    [InlineData("A <- A A / 'a'", "aaaa", "A[A[a]A[A[a]A[A[a]A[a]]]]")]
    [InlineData("A <- A* 'a' / 'b'", "ababbba", "A[a]")]
    // pegen, which rejects the fourth and refuses the grammar of the last.
    [InlineData("E <- '-' T / E '+' T / T; T <- [0-9]", "1+2+3", "E[E[E[T[1]]+T[2]]+T[3]]")]
    [InlineData("S <- F 'E'; F <- B 'A' / 'B'; B <- F 'C' / 'D'", "DACAE", "S[F[B[F[B[D]A]C]A]E]")]
    [InlineData("S <- F 'E'; F <- B 'A' / 'B'; B <- F 'C' / 'D'", "BCAE", "S[F[B[F[B]C]A]E]")]
    [InlineData("S <- T '='; T <- M '+' / 'x'; M <- M '-' / T", "x-+=", "S[T[M[M[T[x]]-]+]=]")]
    [InlineData("F <- B '+' / Z '+' / '+'; B <- Z '-' / F '-' / '-'; Z <- F '*' / B '*' / '*'", "*-+", "F[B[Z[*]-]+]")]
    // Ohm.
    [InlineData("N <- R / [0-9]; R <- N [0-9]", "", null)]
    [InlineData("N <- R / [0-9]; R <- N [0-9]", "a", null)]
    [InlineData("N <- R / [0-9]; R <- N [0-9]", "1", "N[1]")]
    [InlineData("N <- R / [0-9]; R <- N [0-9]", "1234", "N[R[N[R[N[R[N[1]2]]3]]4]]")]
    [InlineData("A <- R / P; R <- A '+' P; P <- 'x' / 'y'", "x+y+x", "A[R[A[R[A[P[x]]+P[y]]]+P[x]]]")]
    [InlineData(LongCycle, "", null)]
    [InlineData(LongCycle, "a", null)]
    [InlineData(Arithmetic, "4+", "A[M[P[4]]]")]
    [InlineData("S <- &F B; F <- FR / [0-9]; FR <- B [0-9]; B <- BR / [0-9]; BR <- F [0-9]", "1234", "S[B[BR[F[FR[B[BR[F[1]2]]3]]4]]]")]
    public void The_tests_of_other_parsers(string grammar, string input, string expected) => Check(grammar, input, expected);

    [Theory]
    [InlineData("S <- A / B; A <- A 'a' / B / 'a'; B <- B 'b' / A / 'b'", "baabbaaa", "(((((((ba)a)b)b)a)a)a)")]
    [InlineData("N <- R / [0-9]; R <- N [0-9]", "7276218173", "(((((((((72)7)6)2)1)8)1)7)3)")]
    [InlineData(LongCycle, "1234", "(((12)3)4)")]
    [InlineData(Arithmetic, "1*2+3+4*5", "(((1*2)+3)+(4*5))")]
    [InlineData(Arithmetic, "7*8+9+0", "(((7*8)+9)+0)")]
    [InlineData("S <- &A A; " + Arithmetic, "1*2+3+4*5", "(((1*2)+3)+(4*5))")]
    [InlineData(LongArithmetic, "7+8*9+0", "((7+(8*9))+0)")]
    [InlineData(LongArithmetic, "4+", "4")]
    public void The_nesting_in_the_tests_of_other_parsers(string grammar, string input, string expected)
    {
        static string Nesting(Node node) => node.Children switch
        {
            [] => node.Text,
            [var only] => Nesting(only),
            var children => $"({string.Concat(children.Select(Nesting))})",
        };

        Assert.Equal(expected, PegHarness.Agreed(PegHarness.Read(grammar), parser => Nesting(parser.ParsePrefix(input).Forest.Tree)));
    }

    [Theory]
    [InlineData("1-1-1", -1)]
    [InlineData("-1*(6+2/4+3-1)**2", -72.25)]
    public void The_calculator_of_LPegLJ(string input, double expected)
    {
        PegGrammar grammar = PegHarness.Read("E <- E:1 [-+] E:2 / E:2 [*/] E:3 / E:3 '**' E:3 / '-' E:4 / '(' E ')' / N; N <- [0-9]+");
        Evaluator<double> calculator = grammar.CreateEvaluator<double>()
            .On("N", node => double.Parse(node.Text, CultureInfo.InvariantCulture))
            .On("E", (node, values) => values switch
            {
                [var x] => node.Children is [{ IsToken: true, Text: "-" }, _] ? -x : x,
                _ => node.Children[1].Text switch
                {
                    "+" => values[0] + values[1],
                    "-" => values[0] - values[1],
                    "*" => values[0] * values[1],
                    "/" => values[0] / values[1],
                    _ => Math.Pow(values[0], values[1]),
                },
            });
        Assert.Equal(expected, PegHarness.Agreed(grammar, parser => parser.Parse(input).Forest.Tree.Evaluate(calculator)));
    }

    [Theory]
    [InlineData("S <- S", true)]
    [InlineData("S <- T; T <- S", true)]
    [InlineData("S <- '' S?", true)]
    [InlineData("S <- [0-9] / G S; G <- '-'?", true)]
    [InlineData("S <- '' S", true)]
    [InlineData("S <- ('a' / '') S", true)]
    [InlineData("S <- &'a' S", true)]
    [InlineData("S <- !'a' S", true)]
    [InlineData("S <- 'a'? S", true)]
    [InlineData("S <- 'a'* S", true)]
    [InlineData("S <- ''+ S", true)]
    [InlineData("S <- 'a' S", false)]
    [InlineData("S <- ('' 'a' '') S", false)]
    [InlineData("S <- ('a' / 'b') S", false)]
    [InlineData("S <- 'a'+ S", false)]
    public void Left_recursion_is_found_where_Peggy_and_pegen_find_it(string grammar, bool expected) =>
        Assert.Equal(expected, PegHarness.Read(grammar).StartRule.IsLeftRecursive);

    private static void Check(string grammar, string input, string expected) =>
        Assert.Equal(expected, PegHarness.Prefix(PegHarness.Read(grammar), input));
}
