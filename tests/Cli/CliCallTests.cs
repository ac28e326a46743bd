using Strands.Cli;

namespace Strands.Tests;

public sealed class CliCallTests : ToolTest
{
    [Theory]
    [InlineData("", "a command is missing")]
    [InlineData("pars G", "unknown command 'pars': did you mean 'parse'?")]
    [InlineData("parse", "GRAMMAR is missing")]
    [InlineData("parse -", "the grammar comes first")]
    [InlineData("parse G - -", "standard input (-) can be read only once")]
    [InlineData("parse G --formt json", "unknown option '--formt': did you mean '--format'?")]
    [InlineData("parse G --format", "--format needs a value")]
    [InlineData("parse G --format=yaml", "--format takes tree, sexp, json, xml, dot, count, none or string, not 'yaml'")]
    [InlineData("parse G --jobs 1 --jobs 2", "--jobs is given more than once")]
    [InlineData("parse G --jobs -1", "--jobs takes a whole number")]
    [InlineData("parse G --chunk-size 0", "--chunk-size takes a size")]
    [InlineData("parse G --timeout NaN", "--timeout takes a number of seconds")]
    [InlineData("parse G --limit 3", "--limit counts the trees of --all")]
    [InlineData("parse G --all --format tree", "--all prints one tree a line")]
    [InlineData("parse G --all --each value", "--all and --each cannot be combined")]
    [InlineData("parse G --each value --format count", "--each prints one record a line")]
    [InlineData("parse G --each vale", "--each: The grammar has nothing named 'vale': did you mean 'value'?\n")]
    [InlineData("parse G --encoding klingon", "--encoding takes a known encoding")]
    [InlineData("parse G --encoding iso-2022-jp", "--encoding iso-2022-jp cannot be used")]
    [InlineData("parse G --prefix --each value", "--prefix and --each cannot be combined")]
    [InlineData("parse G --each value --each", "--each needs a value: RULE")]
    [InlineData("parse G --base-line 0", "--base-line takes a whole number from 1")]
    [InlineData("parse G --engine packrat", "--engine applies only to a .peg grammar")]
    [InlineData("parse G --format string", "--format string applies only to a .peg grammar")]
    [InlineData("check G --show program", "--show program applies only to a .peg grammar")]
    [InlineData("check G extra", "one argument too many: 'extra'")]
    [InlineData("parse a.peg --all", "--all does not apply to a PEG")]
    [InlineData("parse a.peg --each A", "--each does not apply to a PEG")]
    [InlineData("parse a.peg --jobs 2", "--jobs does not apply to a PEG")]
    [InlineData("parse a.peg --chunk-size 1", "--chunk-size does not apply to a PEG")]
    [InlineData("check a.peg --show suffix", "--show suffix does not apply to a PEG")]
    [InlineData("ambiguity a.peg", "a PEG is never ambiguous")]
    public void A_bad_call_names_its_mistake(string call, string mistake)
    {
        string[] args = [.. call.Split(' ', StringSplitOptions.RemoveEmptyEntries).Select(word => word == "G" ? Json : word)];
        AssertFails(2, $"strands: error: {mistake}", Run(args));
    }

    [Theory]
    [InlineData("-x")]
    [InlineData("@x")]
    public void After_two_dashes_anything_is_a_path(string path) =>
        AssertFails(2, $"{path}: error: no such file", Run("parse", Json, "--", path));

    [Theory]
    [InlineData("1", 1L)]
    [InlineData("64K", 65536L)]
    [InlineData("1.5m", 1572864L)]
    [InlineData("4GB", 4294967296L)]
    [InlineData("2KiB", 2048L)]
    [InlineData("99999999999T", long.MaxValue)]
    [InlineData("1.5", null)]
    [InlineData("K", null)]
    [InlineData("-1K", null)]
    [InlineData("1KK", null)]
    [InlineData("", null)]
    public void Sizes_count_in_powers_of_1024(string text, long? bytes) => Assert.Equal(bytes, Sizes.Read(text));

    [Theory]
    [InlineData("UTF8", 65001)]
    [InlineData("utf_16_be", 1201)]
    [InlineData("Latin-1", 28591)]
    [InlineData("iso8859-2", 28592)]
    [InlineData("cp1252", 1252)]
    [InlineData("win1251", 1251)]
    [InlineData("437", 437)]
    [InlineData("sjis", 932)]
    [InlineData("euc_jp", 51932)]
    [InlineData("ascii", 20127)]
    [InlineData("cp0", null)]
    [InlineData("", null)]
    public void Encodings_go_by_their_common_names(string name, int? codePage) => Assert.Equal(codePage, Encodings.Find(name)?.CodePage);

    [Theory]
    [InlineData("parse")]
    [InlineData("ambiguity")]
    [InlineData("check")]
    public void Help_has_examples_even_in_a_call_with_mistakes(string command)
    {
        Outcome outcome = Run(command, "--nonsense", "--help");
        Assert.Equal((0, ""), (outcome.Status, outcome.Error));
        Assert.Matches($"(?s)Usage:\n  strands {command} .*Examples:\n.*strands {command} ", outcome.Output);
    }

    [Fact]
    public void The_version_is_that_of_the_library() =>
        Assert.Equal(new Outcome(0, $"strands {typeof(Parser).Assembly.GetName().Version.ToString(3)}\n", ""), Run("--version"));
}
