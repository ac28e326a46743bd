using System.Diagnostics;
using System.Text;

namespace Strands.Tests;

/// <summary>Runs the samples as a user does: as a program, here from a folder that holds none of their files.</summary>
public class SampleTests
{
    [Fact]
    public Task Chunks_feeds_streams_and_evaluates() => AssertOutput("chunks", """
        Fed 7 bytes at a time: a tree of 258 nodes.
        The object at line 2 starts with "title": "The Lighthouse Keeper's Almanac"
        The object at line 11 starts with "title": "Über Brücken und Flüsse"
        The object at line 20 starts with "title": "雨の日の図書館"
        The object at line 29 starts with "title": "Το νήμα και ο λαβύρινθος"
        Arrays and objects are nested 3 deep.
        """);

    [Fact]
    public Task Merge_winds_kept_strands_after_an_edit() => AssertOutput("merge", """
        Parsed 4 chunks in parallel.
          4..237 "The Lighthouse Keeper's Almanac"
          241..451 "Über Brücken und Flüsse"
          455..661 "雨の日の図書館"
          665..899 "Το νήμα και ο λαβύρινθος"
        Added a book to the first chunk, and parsed only that chunk again.
          1..30 "A Late Arrival"
          34..267 "The Lighthouse Keeper's Almanac"
          271..481 "Über Brücken und Flüsse"
          485..691 "雨の日の図書館"
          695..929 "Το νήμα και ο λαβύρινθος"
        """);

    [Fact]
    public Task Calculator_obeys_precedence() => AssertOutput("calculator", """
        -2 ^ 2 + 3 * (10 - 4 - 1) / 2 = 3.5
        """);

    [Fact]
    public Task Recipe_makes_records_with_their_comments() => AssertOutput("recipe", """
        Pancakes
          flour: 1.5 cups (Plain flour is best.)
          eggs: 2
          wait 00:30:00 (The batter thickens.)
          6 times:
            batter: 0.25 cups (The pan must be hot.)
            wait 00:02:00
        """);

    [Fact]
    public Task Likely_gives_the_best_readings_first() => AssertOutput("likely", """
         65%  [we/pron [[saw/verb [her/dete duck/noun]] [with/prep [a/dete telescope/noun]]]]
         32%  [we/pron [saw/verb [[her/dete duck/noun] [with/prep [a/dete telescope/noun]]]]]
          1%  [we/pron [saw/verb [her/pron [duck/verb [with/prep [a/dete telescope/noun]]]]]]
        """);

    [Fact]
    public Task Sentence_shows_every_reading() => AssertOutput("sentence", """
        Readings: 5
          we [watched [[the owl in the barn] with a telescope]]
          we [watched [the owl in [the barn with a telescope]]]
          we [[watched [the owl in the barn]] with a telescope]
          we [[[watched the owl] in the barn] with a telescope]
          we [[watched the owl] in [the barn with a telescope]]
        Where they part:
          verb-phrase: watched the owl in the barn with a telescope
            as action
              watched / the owl in the barn with a telescope
            as modified-action
              watched the owl in the barn / with a telescope
              watched the owl / in the barn with a telescope
          noun-phrase: the owl in the barn with a telescope
            as modified-thing
              the owl in the barn / with a telescope
              the owl / in the barn with a telescope
          verb-phrase: watched the owl in the barn
            as action
              watched / the owl in the barn
            as modified-action
              watched the owl / in the barn
        The most modifiers that the verb can have: 2
        If 'with' never describes a thing:
          we [[watched [the owl in the barn]] with a telescope]
          we [[[watched the owl] in the barn] with a telescope]
        """);

    [Fact]
    public Task Indent_supplies_the_missing_colon() => AssertOutput("indent", """
        line 3: supplied a missing ':'
        all together now
        hip
        hip
        hooray
        hip
        hip
        hooray
        thank you
        """);

    [Fact]
    public Task Predicates_tell_declarations_from_products() => AssertOutput("predicates", """
        With no hooks, the predicate 'AtLineStart()' is taken as true.
        With no hooks, the action 'AddType()' is taken to do nothing.
        With no hooks, the predicate 'IsType()' is taken as true.
        int * p; is a Declaration
        size * count; is a Product
        size * count; is a Declaration
        """);

    [Fact]
    public async Task A_rejected_argument_gets_its_diagnostic()
    {
        (int status, string output, string error) = await Run("calculator", "1 + * 2");

        Assert.Equal((1, ""), (status, output));
        Assert.Contains("1:5: error: unexpected '*'", error);
    }

    private static async Task AssertOutput(string sample, string expected)
    {
        (int status, string output, string error) = await Run(sample);

        Assert.Equal((0, ""), (status, error));
        Assert.Equal(expected + "\n", output.ReplaceLineEndings("\n"));
    }

    private static async Task<(int Status, string Output, string Error)> Run(params string[] arguments)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "Strands.Samples.dll"), .. arguments])
        {
            WorkingDirectory = Path.GetTempPath(),
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
        };
        using var process = Process.Start(start);
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        return (process.ExitCode, await output, await error);
    }
}
