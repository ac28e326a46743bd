using System.Globalization;
using System.Text.RegularExpressions;
using CsCheck;

namespace Strands.Tests;

public class PatternSetTests
{
    private static readonly string BasicPlane = new([.. Enumerable.Range(0, 0x10000).Select(codePoint => (char)codePoint)]);

    [Fact]
    public void Set_operations_agree_with_membership()
    {
        Gen<(int, int)[]> ranges = Gen.Select(Gen.Int[0, 30], Gen.Int[0, 5], (first, width) => (first, first + width)).Array[0, 5];
        Property.Holds(Gen.Select(ranges, ranges), 200, sample =>
        {
            (CodePointSet left, CodePointSet right) = (new(sample.Item1), new(sample.Item2));
            (int[] inLeft, int[] inRight) = (Members(sample.Item1), Members(sample.Item2));
            Assert.Equal(inLeft, Enumerable.Range(0, 40).Where(left.Contains));
            Assert.Equal(inLeft.Union(inRight).Order(), Members(left.Union(right).Ranges));
            Assert.Equal(inLeft.Except(inRight), Members(left.Except(right).Ranges));
            Assert.Equal(left, new CodePointSet(inLeft.Select(member => (member, member))));
        });
    }

    [Fact]
    public void Named_sets_agree_with_Regex_on_the_basic_plane()
    {
        string[] names = "L Lu Ll Lt Lm Lo M Mn Mc Me N Nd Nl No Z Zs Zl Zp C Cc Cf Cs Co Cn P Pc Pd Ps Pe Pi Pf Po S Sm Sc Sk So".Split();
        string[] others = [@"\d", @"\s", @"\w", @"\W", @"\p{IsGreek}", @"\P{IsLatin-1Supplement}", @"(?i)\p{Lt}", @"(?i)[^\P{Ll}]"];
        foreach (string body in names.Select(name => $@"\p{{{name}}}").Concat(others))
            Assert.Equal(RegexSet(body).Ranges, InBasicPlane(((SetPattern)PatternHarness.Parse(body)).Set).Ranges);
    }

    [Theory]
    [InlineData("Cn", UnicodeCategory.OtherNotAssigned)]
    [InlineData("Co", UnicodeCategory.PrivateUse)]
    public void The_planes_that_are_not_scanned_have_the_right_category(string name, UnicodeCategory category)
    {
        CodePointSet set = UnicodeSets.Named(name);
        Assert.DoesNotContain(
            Enumerable.Range(0x30000, 0xE0000),
            codePoint => set.Contains(codePoint) != (CharUnicodeInfo.GetUnicodeCategory(codePoint) == category));
    }

    [Fact]
    public void Ignoring_case_agrees_with_Regex()
    {
        // Two code points differ in some bit, so a wrong or missing pair of cases shows in one of these sets.
        for (int bit = 0; bit < 16; bit++)
        {
            var set = new CodePointSet(BasicPlane.Where(point => (point >> bit & 1) == 1).Select(point => ((int)point, (int)point)));
            CodePointSet[] halves = [set, InBasicPlane(set.Complement())];

            // Leaving out the many letters of scripts without case only saves time.
            foreach (CodePointSet half in halves.Select(half => half.Except(UnicodeSets.Named("Lo"))))
            {
                string body = $"(?i)[{string.Concat(half.Ranges.Select(range => $@"\u{range.First:X4}-\u{range.Last:X4}"))}]";
                Assert.Equal(RegexSet(body).Ranges, half.IgnoringCase().Ranges);
            }
        }
    }

    private static int[] Members(IEnumerable<(int First, int Last)> ranges) =>
        [.. ranges.SelectMany(range => Enumerable.Range(range.First, range.Last - range.First + 1)).Distinct().Order()];

    private static CodePointSet InBasicPlane(CodePointSet set) => set.Except(CodePointSet.Range(0x10000, CodePointSet.MaxCodePoint));

    private static CodePointSet RegexSet(string body) => new(
        Regex.Matches(BasicPlane, body + "+", RegexOptions.CultureInvariant).Select(run => (run.Index, run.Index + run.Length - 1)));
}
