using System.Text;

namespace Strands.Tests;

public sealed class CliFileTests : ToolTest
{
    [Fact]
    public void No_input_stops_those_after_it_and_the_highest_status_wins()
    {
        Directory.CreateDirectory(Folder + "sub");
        Outcome outcome = Run("parse", Json, Folder + "sub", Save("bad", "]"), Save("good", "1"), "--format", "sexp");
        Assert.Equal((2, "(value (number \"1\"))\n"), (outcome.Status, outcome.Output));
        Assert.StartsWith("sub: error: this folder has no file\nbad:1:1: error: unexpected ']'\n", outcome.Error);
    }

    [Fact]
    public void A_missing_grammar_is_named() => AssertFails(2, "no.ebnf: error: no such file\n", Run("parse", Folder + "no.ebnf"));

    [Fact]
    public void An_empty_path_is_a_bad_call() => AssertFails(2, "strands: error: the path of an input is empty", Run("parse", Json, ""));

    [Fact]
    public void Swapped_arguments_are_recognized() => AssertFails(
        2, "a.toml: error: the grammar and the input seem to be swapped: put 'words.ebnf' first\n",
        Run("parse", Save("a.toml", "x = 1"), Words));

    [Fact]
    public void A_path_split_at_its_spaces_is_recognized()
    {
        Save("my own data.json", "1");
        AssertFails(2, "my: error: no such file. There is 'my own data.json'", Run("parse", Json, Folder + "my", "own", "data.json"));
    }

    [Fact]
    public void No_control_character_of_a_path_is_printed()
    {
        // Windows allows this one in a name, and a terminal takes it for the start of a command.
        Outcome outcome = Run("parse", Json, Save("a\u009B", "]"), Folder + "b\u009B", "--format", "count", "--stats");
        Assert.Equal("0\ta\\u009B\n", outcome.Output);
        Assert.Matches(@"(?s)^a\\u009B:1:1: error.*a\\u009B: statistics.*b\\u009B: error", outcome.Error);
    }

    [Fact]
    public void Invalid_bytes_are_rejected_until_the_encoding_is_named()
    {
        string input = Save("legacy", [0x80, (byte)';']);
        Outcome rejected = Run("parse", Words, input);
        AssertFails(1, "legacy:1:1: error: ", rejected);
        Assert.Contains("--encoding", rejected.Error);
        Assert.Equal("(log (entry (word \"€\") \";\"))\n", Run("parse", Words, input, "--encoding", "cp1252", "--format", "sexp").Output);
    }

    [Fact]
    public void The_grammar_has_an_encoding_of_its_own()
    {
        string grammar = Save("latin.ebnf", Encoding.Latin1.GetBytes("s ::= 'é'"));
        AssertFails(2, "latin.ebnf:1:8: error: ", Pipe("é", "parse", grammar));
        Assert.Equal(new Outcome(0, "s\n  \"é\"\n", ""), Pipe("é", "parse", grammar, "--grammar-encoding", "latin1"));
    }

    [Fact]
    public void An_unknown_start_rule_is_refused()
    {
        Outcome outcome = Run("parse", Words, "--start", "entri");
        Assert.Equal(2, outcome.Status);
        Assert.Contains("did you mean 'entry'?", outcome.Error);
    }
}
