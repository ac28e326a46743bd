using System.Text;
using System.Xml;

namespace Strands.Tests;

public class IxmlTests
{
    internal const string Settings = """
        ixml version "1.0".
        settings: s, setting++(-",", s), -#a?.  {a {nested} comment}
        setting>entry: @key, -"=", ^value>text, +"!".
        key: [L; "_"]+.
        -value: ~[","; #a; "0"-"4"]*.
        -s: -[Zs]*.
        """;

    private const string Ambiguous = """ ixml:state="ambiguous" xmlns:ixml="http://invisiblexml.org/NS" """;

    [Theory]
    [InlineData(
        Settings, "a=<, b=\r\n", """<settings><entry key="a"><text>&lt;</text>!</entry><entry key="b"><text />!</entry></settings>""")]
    [InlineData("a: b, c. b: c, c. c: .", "", "<a><b><c /><c /></b><c /></a>")]
    [InlineData("-a: -'x', b. b: @c. c: d, -'z'. d: 'y', +#41.", "xyz", """<b c="yA" />""")]
    [InlineData("a: ~[]*.", "x\r\ny\rz", "<a>x\ny\nz</a>")]
    [InlineData("a: a; 'x'.", "x", "<a@>x</a>")]
    [InlineData("a: 'x'; 'x'.", "x", "<a@>x</a>")]
    [InlineData("a: ('x'?)*.", "x", "<a@>x</a>")]
    [InlineData("a: b; c. b: . c: .", "", "<a@><b /></a>")]
    public void Marks_say_what_XML_a_tree_gives(string grammar, string input, string xml)
    {
        var parser = new Parser(Grammar.FromIxml(grammar));
        parser.Show(input);
        Assert.Equal(xml.Replace("@", Ambiguous.TrimEnd()), XmlOf(parser.Parse(input)));
    }

    [Fact]
    public void A_rejected_input_gives_a_failed_document() => Assert.Equal(
        """<failure ixml:state="failed" line="1" column="2" xmlns:ixml="http://invisiblexml.org/NS">"""
        + "<message>unexpected 'z'</message><expected>'y'</expected></failure>",
        XmlOf(new Parser(Grammar.FromIxml("a: 'xy'.")).Parse("xz")));

    [Theory]
    [InlineData("x", "version-mismatch")]
    [InlineData("y", "failed version-mismatch")]
    public void An_unknown_version_shows_in_the_result(string input, string state) => Assert.Contains(
        $"ixml:state=\"{state}\" ixml:version=", XmlOf(new Parser(Grammar.FromIxml("ixml version '9'. a: 'x'.")).Parse(input)));

    [Theory]
    [InlineData("a: b.", "S02")]
    [InlineData("a: . a: .", "S03")]
    [InlineData("a: #110000.", "S07")]
    [InlineData("a: #d800.", "S08")]
    [InlineData("a: ['z'-'a'].", "S09")]
    [InlineData("a: [Xq].", "S10")]
    public void A_mistake_has_its_code(string grammar, string code) =>
        Assert.Contains(code, Assert.Throws<GrammarException>(() => Grammar.FromIxml(grammar)).Message);

    [Theory]
    [InlineData("a: @b, @b. b: .", "D02")]
    [InlineData("a: +#1.", "D04")]
    [InlineData("@a: .", "D05")]
    [InlineData("-a: b, b. b: .", "D06")]
    [InlineData("a: @xmlns. xmlns: .", "D07")]
    public void A_tree_that_is_no_XML_has_its_code(string grammar, string code) =>
        Assert.Contains(code, Assert.Throws<XmlException>(new Parser(Grammar.FromIxml(grammar)).Parse("").ToXDocument).Message);

    [Fact]
    public void A_deep_tree_is_written_without_recursion() => Assert.Equal(
        "<a>".Times(100_000) + "<a />" + "</a>".Times(100_000),
        XmlOf(new Parser(Grammar.FromIxml("a: -'(', a, -')'; .")).Parse("(".Times(100_000) + ")".Times(100_000))));

    [Fact]
    public void Any_other_grammar_has_an_element_for_each_name() => Assert.Equal(
        """<s label="pair"><n field="left">1</n>&lt;<n>2</n></s>""",
        XmlOf(Parsers.Of("s ::= left=n '<' n -> pair  n ~ [0-9]").Parse("1<2")));

    private static string XmlOf(ParseResult result)
    {
        using var output = new MemoryStream();
        result.WriteXml(output);
        return Encoding.UTF8.GetString(output.ToArray());
    }
}
