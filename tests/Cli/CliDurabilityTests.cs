using System.Text.RegularExpressions;

namespace Strands.Tests;

/// <summary>No failure of the system, no kill and no second name for a file makes the tool lose data or claim a false success.</summary>
public sealed class CliDurabilityTests : ToolTest
{
    // The calls by which a file is stored. Some have other names on other processors.
    private const string Calls = "pwrite64,fsync,ftruncate,fchmod,?rename,?renameat,?renameat2,?unlink,?unlinkat";

    private const string Records = "strands parse $CSV in.csv --each row --format sexp --jobs 1";

    private static readonly string Rows = Language.All["csv"].Text(40);

    [LinuxFact("strace", isSlow: true)]
    public async Task A_stored_strand_is_the_old_or_the_new_one_whatever_fails()
    {
        Save("in.csv", Rows);
        const string Store = "strands save $CSV in.csv --output out";
        await Run(Store);
        byte[] stored = File.ReadAllBytes($"{Folder}out");
        await FailEachCallAsync("echo old >out", Store, minCalls: 4, outcome =>
        {
            byte[] now = File.ReadAllBytes($"{Folder}out");
            Assert.True(now.SequenceEqual(stored) || (outcome.Status != 0 && now.SequenceEqual("old\n".Utf8())));
            return Task.CompletedTask;
        });
    }

    [LinuxFact("strace", isSlow: true)]
    public async Task Records_are_whole_after_a_second_run_whatever_fails_in_the_first()
    {
        Save("in.csv", "a,\"b\n\"\n".Times(40_000));
        string expected = (await Run(Records)).Output;
        const string Resumable = $"{Records} --output out --checkpoint mark";
        await FailEachCallAsync("rm -f mark; echo old >out", Resumable, minCalls: 8, async outcome =>
        {
            Assert.Equal(0, outcome.Status == 0 ? 0 : (await Run(Resumable)).Status);
            Assert.True(expected == await File.ReadAllTextAsync($"{Folder}out"));
        });
    }

    [LinuxFact("strace", isSlow: true)]
    public async Task A_job_has_a_manifest_only_with_all_its_parts_whatever_fails()
    {
        Save("in.csv", Rows);
        string expected = (await Run(Records)).Output;
        string job = $"TOOL='{Silos.Tool}'; strands run $CSV in.csv --each row --format sexp --jobs 1 --output out";
        await FailEachCallAsync("rm -rf out", job, minCalls: 6, async outcome =>
        {
            if (!File.Exists($"{Folder}out/manifest.json"))
                Assert.Equal((true, 0), (outcome.Status != 0, (await Run(job)).Status));
            Assert.Equal(expected, await File.ReadAllTextAsync($"{Folder}out/part-00000.sexp"));
        }, maxOfOneKind: 2);
    }

    [LinuxFact("strace")]
    public async Task No_checkpoint_follows_a_sync_that_has_failed()
    {
        Save("in.csv", "a,b\n".Times(200_000));
        Outcome outcome = await Run(
            $"BEFORE='strace -f -o /dev/null -e trace=fsync -e inject=fsync:error=ENOSPC'; {Records} --output out --checkpoint mark");
        AssertFails(2, "out: error: cannot write it: No space left on device", outcome);
        Assert.False(File.Exists($"{Folder}mark"));
    }

    [LinuxFact]
    public async Task An_input_is_known_under_every_name()
    {
        await Run("mkdir real; echo a,b >real/in.csv; ln -s real alias; ln real/in.csv hard; cp $CSV g.ebnf; ln -s g.ebnf rules");
        string[] calls =
        [
            "parse g.ebnf real/in.csv --each row --output alias/in.csv",
            "parse g.ebnf real --each row --output hard",
            "parse g.ebnf --each row --output real/in.csv <hard",
            "parse g.ebnf hard --each row --output out --checkpoint alias/in.csv",
            "parse g.ebnf hard --each row --output real/new --checkpoint alias/new",
            "parse g.ebnf hard --each row --output rules",
            "parse g.ebnf hard --each row >>real/in.csv",
            "save g.ebnf hard --output alias/in.csv",
        ];
        foreach (string call in calls)
            AssertFails(2, "strands: error: ", await Run($"strands {call}"));
        Assert.Equal(new Outcome(0, "a,b\n", ""), await Run("cmp g.ebnf $CSV; cat hard"));
    }

    [LinuxFact]
    public async Task A_second_run_on_one_output_or_checkpoint_is_refused()
    {
        Outcome outcome = await Run("""
            mkfifo pipe; echo z >in.csv
            strands parse $CSV pipe --each row --format sexp --output out --checkpoint mark &
            exec 3>pipe; echo a >&3; echo b >&3
            until [ -s out ]; do sleep 0.05; done
            strands parse $CSV in.csv --each row --output out; echo $?
            strands parse $CSV in.csv --each row --output other --checkpoint mark; echo $?
            strands save $CSV in.csv --output out; echo $?
            exec 3>&-; wait; wc -l <out; ls
            """);
        Assert.Equal("2\n2\n2\n2\nin.csv\nout\npipe\n", outcome.Output);
        Assert.Matches(
            "^out: error: another run is using it.*\nmark: error: another run is using it.*\nout: error: .*another", outcome.Error);
    }

    [LinuxFact]
    public async Task A_limit_on_the_size_of_files_is_named()
    {
        Save("in.csv", "a,b\n".Times(50_000));
        AssertFails(
            2, "out: error: cannot write it: the file would be larger", await Run($"trap '' XFSZ; ulimit -f 100; {Records} --output out"));
    }

    private Task<Outcome> Run(string script) => Shell.RunAsync(Folder, script);

    /// <summary>Traces a command, and then runs it once with each of its calls failing, and once killed at each.</summary>
    private async Task FailEachCallAsync(string setUp, string command, int minCalls, Func<Outcome, Task> check, int maxOfOneKind = 5)
    {
        string Traced(string more) => $"{setUp}; BEFORE='strace -f -o trace -e trace={Calls} {more}'; {command}";
        Assert.Equal(0, (await Run(Traced(""))).Status);

        // strace counts the calls of each thread apart.
        (string Name, int Number)[] calls = [.. Regex.Matches(await File.ReadAllTextAsync($"{Folder}trace"), @"(?m)^(\d+) +(\w+)\(")
            .CountBy(call => (Thread: call.Groups[1].Value, Name: call.Groups[2].Value))
            .SelectMany(
                kind => Enumerable.Range(1, Math.Min(kind.Value, maxOfOneKind)).Select(number => (kind.Key.Name, number))).Distinct()];
        Assert.InRange(calls.Length, minCalls, int.MaxValue);
        foreach ((string name, int number) in calls)
        {
            foreach (string fault in new[] { "error=EIO", "signal=KILL" })
            {
                Outcome outcome = await Run(Traced($"-e inject={name}:{fault}:when={number}"));
                bool hasFailed = (await File.ReadAllTextAsync($"{Folder}trace")).Contains("INJECTED")
                    && !name.StartsWith("unlink", StringComparison.Ordinal);
                Assert.True(
                    !hasFailed || (outcome.Status == 2 && outcome.Error.Contains("Input/output error")), $"{name} {number}: {outcome}");
                await check(outcome);
            }
        }
    }
}
