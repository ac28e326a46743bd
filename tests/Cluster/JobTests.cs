using System.Text;
using System.Text.Json;
using CsCheck;
using Strands.Cluster;

namespace Strands.Tests;

/// <summary>Jobs with the coordinator and a worker in this process. The oracle is one stream of records.</summary>
public class JobTests : ToolTest
{
    private readonly List<OmittedText> _omitted = [];
    private int _jobs;
    private bool _avoidsOnePass;
    private int _inOnePass;

    public static TheoryData<string> Languages => Language.Names;

    [Theory]
    [MemberData(nameof(Languages))]
    public void The_parts_are_the_records_of_one_stream_and_the_errors_are_its_errors(string name)
    {
        Language language = Language.All[name];
        Property.Holds(Gen.Int, Effort.Of(20), seed =>
        {
            var random = new Random(seed);
            _avoidsOnePass = random.Next(3) == 0;
            Encoding encoding = random.Next(4) == 0 ? Encoding.Unicode : Encoding.UTF8;
            string text = random.Next(3) > 0 ? language.Damaged(60, random) : language.Text(60);
            byte[] input = [.. random.Next(2) == 0 && encoding == Encoding.UTF8 ? [] : encoding.GetPreamble(), .. encoding.GetBytes(text)];
            AssertAsOneStream(JobOf(language.Parser, language.Records, input) with
            {
                RangeSize = input.Length / (2 + random.Next(12)),
                Recovery = random.Next(2) == 0
                    ? new()
                    {
                        Lookahead = 200,
                        Lookbehind = random.Next(600),
                        OmitBadRecords = random.Next(2) == 0,
                        OnOmitted = _omitted.Add
                    }
                    : null,
            });
        });
        Assert.Equal(name is not ("ranked" or "ambiguous"), _inOnePass > Effort.Of(20));
    }

    [Fact]
    public void No_record_comes_twice_where_a_repair_looks_back_past_a_context_that_is_final()
    {
        Language language = Language.All["ranked"];
        char[] text = [.. language.Text(60)];
        text[268] = text[598] = '?';
        AssertAsOneStream(JobOf(language.Parser, language.Records, new string(text).Utf8()) with
        {
            RangeSize = 50,
            Recovery = new() { Lookahead = 200, Lookbehind = 256 },
        });
    }

    [Fact]
    public void No_record_is_lost_where_a_repair_looks_back_into_the_ranges_of_one_pass()
    {
        Language language = Language.All["abnf"];
        string text = language.Text(60);
        for (int at = text.Length / 2; at < text.Length; at += 23)
        {
            AssertAsOneStream(JobOf(language.Parser, language.Records, text.Insert(at, "\n").Utf8()) with
            {
                RangeSize = 73,
                Recovery = new() { Lookahead = 200, Lookbehind = 127 },
            });
        }
        Assert.NotEqual(0, _inOnePass);
    }

    [Theory]
    [InlineData("csv")]
    [InlineData("antlr")]
    [InlineData("batches")]
    public async Task A_job_whose_guesses_hold_takes_one_pass_and_can_be_run_again(string name)
    {
        Language language = Language.All.GetValueOrDefault(name) ?? new(
            AntlrTests.Of("s : batch* EOF ; batch : 'go' | statement+ 'go'* ; statement : 'put' 'x'+ ';'? ; Space : [ \\n] -> skip ;"),
            "statement", "put x; go\n", "put x x x;\n", "go");
        byte[] input = language.Text(3000).Utf8();
        ClusterJob job = JobOf(language.Parser, language.Records, input) with { RangeSize = (input.Length / 6) + 4 };
        await Assert.ThrowsAsync<IOException>(() => RunAsync(job, async task =>
        {
            while (task.Range == 3 && Directory.GetFiles(JobFolder.WorkOf(job.Output), "*.part").Length < 3)
                await Task.Delay(5);
            if (task.Range == 3)
                throw new IOException("The workers are gone.");
        }));
        JobStatistics did = AssertAsOneStream(job).Statistics;
        Assert.Equal((6, 3, 0), (did.InOnePass, did.Kept, did.Redone));
        Assert.Empty(Directory.GetFiles(Folder, "*.survey", SearchOption.AllDirectories));
    }

    [Fact]
    public void In_one_pass_a_wrong_guess_is_done_again()
    {
        // The third range starts within a quoted field that looks like rows.
        string rows = "a,b\n".Times(5000);
        ClusterJob job = JobOf(Language.All["csv"].Parser, "row", $"{rows}\"{rows[..12_000]}\"\n{rows}".Utf8()) with { RangeSize = 12_000 };
        JobStatistics did = AssertAsOneStream(job).Statistics;
        Assert.Equal((5, 1), (did.InOnePass, did.Redone));
    }

    [Fact]
    public void Random_grammars_give_the_records_of_one_stream() =>
        Property.Holds(Gen.Select(RandomGrammar.Extended, Gen.Int), Effort.Of(60), sample =>
    {
        var random = new Random(sample.Item2);
        var antlr = new TopDownGrammar(random);
        if (sample.Item1.TryParser() is { } parser)
            AssertAsOneStream(JobOf(parser, sample.Item1.Names.Last(name => name[0] != '_'), string.Concat(
                sample.Item1.Sentence(random, 20).Take(24)).Utf8()) with
            { RangeSize = 8 });
        if (AntlrOrderTests.TryLoad($"{antlr}".Replace("grammar T;", "grammar T; top : (r0 '.')* EOF ;")) is { } other)
            AssertAsOneStream(JobOf(
                other, "r1", string.Concat(Enumerable.Range(0, 40).Select(_ => $"{antlr.Sentence()}.")
                    .Where(each => random.Next(20) == 0 || other.Parse(each).Success)).Utf8()) with
            { RangeSize = 16 << random.Next(3) });
    });

    [Theory]
    [InlineData("json", "object")]
    [InlineData("csv", "row")]
    [InlineData("python", "name")]
    [InlineData("antlr", "statement")]
    public void In_two_passes_workers_do_nearly_all_the_work(string name, string records)
    {
        _avoidsOnePass = true;
        byte[] input = Language.All[name].Text(6000).Utf8();
        JobResult result = AssertAsOneStream(
            JobOf(Language.All[name].Parser, name == "json" ? "number" : records, input) with { RangeSize = input.Length / 4 });
        Assert.InRange(result.Statistics.SerialBytes, 0, input.Length / 20);
        Assert.Equal(0, result.Statistics.Redone);
        Assert.All(Directory.GetFiles(Folder, "*.survey", SearchOption.AllDirectories), survey =>
            Assert.InRange(new FileInfo(survey).Length, 1, 4000));
    }

    [SlowTheory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("latin1")]
    public void The_coordinator_reads_only_the_ends_of_ranges(string name)
    {
        _avoidsOnePass = true;
        var encoding = Encoding.GetEncoding(name);
        byte[] input = encoding.GetBytes($"{$"{"é".Times(90)},b\r\n".Times(30_000)}a\"");
        ClusterJob job = JobOf(Language.All["csv"].Parser, "row", input) with { RangeSize = 1 << 20, Encoding = encoding };

        Assert.InRange(AssertAsOneStream(job).Statistics.BytesRead, 1, (input.Length / 10) + job.RangeSize.Value);
    }

    [Fact]
    public void Text_that_also_parses_with_its_quotes_inside_out_is_surveyed_both_ways()
    {
        _avoidsOnePass = true;
        byte[] input = "a few words 'and a few more in quotes' ".Times(8000).Utf8();
        ClusterJob job = JobOf(Parsers.Of("%skip ' '  s ::= (word | text)*  word ~ [a-z]+  text ~ /'[^']*'/"), "text", input);

        Assert.InRange(AssertAsOneStream(job with { RangeSize = 20_000 }).Statistics.SerialBytes, 0, input.Length / 20);
    }

    [Fact]
    public void A_context_that_was_a_wrong_guess_is_noticed()
    {
        _avoidsOnePass = true;

        // Which of two live parses wins was decided by the first token, and each pairs the letters in its own way.
        Parser parser = AntlrTests.Of("s : (odd | even) EOF ; odd : 'b' 'a' pair* 'a'? ; even : 'b' pair* 'a'? ; pair : 'a' 'a' ;");
        Assert.True(AssertAsOneStream(JobOf(parser, "pair", $"b{"a".Times(400)}".Utf8()) with { RangeSize = 100 }).Statistics.Redone > 0);
    }

    [SlowTheory]
    [InlineData("s ::= row*", "")]
    [InlineData("s ::= row s | ()", "ab\n")]
    public void A_worker_holds_little_whatever_its_range(string list, string line)
    {
        ClusterJob job = JobOf(Parsers.Of($"{list}  row ::= [a-z]+ '\\n'"), "row", line.Times(300_000).Utf8()) with
        {
            Format =
            TreeFormat.SExpression,
            RangeSize = 600_000
        };
        AssertAsOneStream(job, new WorkerOptions { Jobs = 1, MaxMemory = 24 << 20 });
    }

    [Fact]
    public async Task A_rerun_keeps_the_parts_that_were_done_and_writes_the_manifest_last()
    {
        _avoidsOnePass = true;
        ClusterJob job = CsvJob();
        await Assert.ThrowsAsync<IOException>(() => RunAsync(job, async task =>
        {
            while (task is { Kind: TaskKind.Part, Range: 3 } && Directory.GetFiles(JobFolder.WorkOf(job.Output), "*.part").Length < 4)
                await Task.Delay(5);
            if (task is { Kind: TaskKind.Part, Range: 3 })
                throw new IOException("The workers are gone.");
        }));
        Assert.False(File.Exists(Path.Combine(job.Output, "manifest.json")));
        File.WriteAllText(Path.Combine(job.Output, "part-00001.jsonl"), "cut short");
        File.WriteAllText(Path.Combine(JobFolder.WorkOf(job.Output), "2.survey"), "damaged");
        JobResult result = AssertAsOneStream(job);
        Assert.Equal(3, result.Statistics.Kept);

        JsonElement manifest = JsonDocument.Parse(File.ReadAllText(Path.Combine(job.Output, "manifest.json"))).RootElement;
        Assert.Equal(1 + (3 * 200) + 1, manifest.GetProperty("records").GetInt64());
        Assert.Equal(result.Parts.Select(path => (Path.GetFileName(path), new FileInfo(path).Length)),
            manifest.GetProperty("parts").EnumerateArray()
                .Select(part => (part.GetProperty("file").GetString(), part.GetProperty("bytes").GetInt64())));
        using (FileStream part = File.OpenWrite(result.Parts[2]))
            part.WriteByte((byte)'X');
        Assert.Equal(4, AssertAsOneStream(job).Statistics.Kept);

        DateTime time = File.GetLastWriteTimeUtc(job.Input);
        using (FileStream input = File.OpenWrite(job.Input))
            input.WriteByte((byte)'z');
        File.SetLastWriteTimeUtc(job.Input, time);
        Assert.Contains("has changed", (await Assert.ThrowsAsync<IOException>(() => RunAsync(job))).Message);
        Assert.Contains("another job", (await Assert.ThrowsAsync<IOException>(() => RunAsync(job with { Rules = ["field"] }))).Message);
        Assert.Contains("not empty", (await Assert.ThrowsAsync<IOException>(() => RunAsync(job with { Output = Folder }))).Message);
        File.AppendAllText(job.Input, "more");
        Assert.Contains("before it changed", (await Assert.ThrowsAsync<IOException>(() => RunAsync(job))).Message);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task A_file_that_changes_is_noticed_even_if_its_time_does_not(bool keepsTime)
    {
        _avoidsOnePass = true;
        ClusterJob job = CsvJob();
        DateTime time = File.GetLastWriteTimeUtc(job.Input);
        IOException failure = await Assert.ThrowsAsync<IOException>(() => RunAsync(job, task =>
        {
            if (task is not { Kind: TaskKind.Part, Range: 2 })
                return Task.CompletedTask;
            byte[] bytes = File.ReadAllBytes(job.Input);
            using (var file = new FileStream(
                job.Input, FileMode.Open, FileAccess.Write, FileShare.ReadWrite)
            { Position = Array.IndexOf(bytes, (byte)'x', 4500) })
                file.WriteByte((byte)'y');
            File.SetLastWriteTimeUtc(job.Input, keepsTime ? time : time.AddSeconds(2));
            return Task.CompletedTask;
        }));
        Assert.Contains("has changed during the job", failure.Message);
        Assert.False(File.Exists(Path.Combine(job.Output, "manifest.json")));
    }

    [Fact]
    public async Task A_worker_uses_only_its_own_folders()
    {
        string allowed = Directory.CreateDirectory($"{Folder}in").FullName, beside = Directory.CreateDirectory($"{Folder}inner").FullName;
        var options = new WorkerOptions { ReadFolders = [allowed], WriteFolders = [allowed] };
        ClusterJob job = CsvJob() with { Output = Path.Combine(allowed, "out") };
        File.Copy(job.Input, Path.Combine(allowed, "copy"));
        File.Copy(job.Input, Path.Combine(beside, "copy"));
        List<ClusterJob> refused =
        [
            job, job with { Input = Path.Combine(beside, "copy") }, job with { Input = Path.Combine(allowed, "..", "inner", "copy") },
            job with { Input = Path.Combine(allowed, "copy"), Output = Path.Combine(beside, "out") },
        ];
        if (!OperatingSystem.IsWindows())
        {
            File.CreateSymbolicLink(Path.Combine(allowed, "file"), job.Input);
            Directory.CreateSymbolicLink(Path.Combine(allowed, "folder"), "../inner");
            refused.AddRange(
                job with { Input = Path.Combine(allowed, "file") }, job with { Input = Path.Combine(allowed, "folder", "copy") },
                job with { Input = Path.Combine(allowed, "copy"), Output = Path.Combine(allowed, "folder", "linked") });
        }
        foreach (ClusterJob each in refused)
            await Assert.ThrowsAsync<UnauthorizedAccessException>(() => RunAsync(each, options: options));
        Assert.Empty(Directory.GetFiles(beside, "*.unfinished", SearchOption.AllDirectories));
        Assert.True((await RunAsync(job with { Input = Path.Combine(allowed, "copy") }, options: options)).Success);
    }

    [Fact]
    public async Task An_embedded_silo_writes_and_reduces()
    {
        ClusterJob job = CsvJob();
        await using ParseCluster cluster = await ParseCluster.StartLocalAsync();
        AssertAsOneStream(job, await cluster.WriteAsync(job));

        // Joining strings is associative, and shows any change of order.
        var lines = new Reduction<(int Count, string Lines)>(
            "lines", row => (1, $"{row.Location.Line} "), (0, ""), (a, b) => (a.Count + b.Count, a.Lines + b.Lines));
        (JobResult result, (int Count, string Lines) value) = await cluster.ReduceAsync(job with { Output = $"{Folder}sum" }, lines);
        using FileStream input = File.OpenRead(job.Input);
        Assert.Equal(string.Concat(new Parser(job.Grammar).MapEach(input, ["row"], row => $"{row.Location.Line} ")), value.Lines);
        Assert.Equal(result.RecordCount, value.Count);
        var broken = new Reduction<int>("broken", _ => throw new FormatException("no number"), 0, Math.Max);
        Assert.Contains("FormatException: no number",
            (await Assert.ThrowsAsync<InvalidOperationException>(
                () => cluster.ReduceAsync(job with { Output = $"{Folder}broken" }, broken))).Message);
    }

    [Fact]
    public Task A_worker_listens_beyond_loopback_only_with_TLS() => Assert.ThrowsAsync<ArgumentException>(
        () => ClusterWorker.StartAsync(
            new ClusterSettings("127.0.0.1:1"), new WorkerOptions { Address = System.Net.IPAddress.Parse("192.0.2.1") }));

    private async Task<JobResult> RunAsync(ClusterJob job, Func<RangeTask, Task> before = null, WorkerOptions options = null)
    {
        using var coordinator = new Coordinator(job, null) { AvoidsOnePass = _avoidsOnePass };
        var worker = new RangeWorker(options ?? new());
        if (options is null or { ReadFolders: [] })
            worker.Allow(job, null);
        return await coordinator.RunAsync(async (task, cancellation) =>
        {
            await (before?.Invoke(task) ?? Task.CompletedTask);
            return await worker.RunAsync(task, cancellation);
        }, default);
    }

    private JobResult AssertAsOneStream(ClusterJob job, WorkerOptions options = null) =>
        AssertAsOneStream(job, Task.Run(() => RunAsync(job, options: options)).GetAwaiter().GetResult());

    private JobResult AssertAsOneStream(ClusterJob job, JobResult result)
    {
        List<Diagnostic> errors = [];
        List<OmittedText> omitted = [];
        using var expected = new MemoryStream();
        using FileStream input = File.OpenRead(job.Input);
        try
        {
            Recovery recovery = job.Recovery is null ? null : job.Recovery with { OnError = errors.Add, OnOmitted = omitted.Add };
            var options = new ParseOptions { Path = job.Input, Encoding = job.Encoding, Recovery = recovery };
            new Parser(job.Grammar).WriteEach(input, job.Rules, expected, job.Format, options);
        }
        catch (ParseException rejection)
        {
            errors.Add(rejection.Error);
        }
        Assert.Equal(string.Join('\n', errors), string.Join('\n', result.Errors));
        Assert.Equal(Encoding.UTF8.GetString(expected.ToArray()), string.Concat(result.Parts.Select(File.ReadAllText)));
        Assert.Equal(omitted.Select(text => $"{text.Start} {text}"), _omitted.Select(text => $"{text.Start} {text}"));
        _omitted.Clear();
        _inOnePass += result.Statistics.InOnePass;
        Assert.Equal(result.Parts, Directory.GetFiles(job.Output, "part-*").Order());
        return result;
    }

    private ClusterJob CsvJob() => JobOf(Language.All["csv"].Parser, "row", Language.All["csv"].Text(200).Utf8()) with { RangeSize = 1700 };

    private ClusterJob JobOf(Parser parser, string records, byte[] input) =>
        new(parser.Grammar, Save($"input{++_jobs}", input), [records], $"{Folder}output{_jobs}");
}
