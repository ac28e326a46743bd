using System.Diagnostics;

namespace Strands.Tests;

/// <summary>What a cluster meets in service, with real silos and a real server on loopback.</summary>
public class ClusterServiceTests : ToolTest
{
    private static readonly string Csv = Repository.PathOf("grammars/csv.ebnf");

    [RedisFact]
    public async Task Workers_join_again_when_Redis_has_lost_its_data()
    {
        using var silos = new Silos(Folder);
        Process[] workers = [await silos.StartWorkerAsync(Folder), await silos.StartWorkerAsync(Folder)];
        silos.RestartRedis();
        foreach (Process worker in workers)
            await UntilLoggedAsync(worker, "has joined", "joins the cluster again", "has joined");
        await DoJobAsync(silos);
    }

    [RedisFact]
    public async Task A_worker_that_was_paused_until_it_counted_as_dead_joins_again()
    {
        using var silos = new Silos(Folder);
        Process other = await silos.StartWorkerAsync(Folder), paused = await silos.StartWorkerAsync(Folder);
        await UntilLoggedAsync(other, "is in the cluster");
        await Shell.RunAsync(Folder, $"kill -STOP {paused.Id}");
        await UntilLoggedAsync(other, "is no longer in the cluster");
        await Shell.RunAsync(Folder, $"kill -CONT {paused.Id}");
        await UntilLoggedAsync(paused, "joins the cluster again", "has joined");
        await Shell.RunAsync(Folder, $"kill -TERM {other.Id}");
        await UntilLoggedAsync(other, "has left");
        await DoJobAsync(silos);
        await UntilLoggedAsync(paused, "Range 0 of the job");
    }

    [RedisFact]
    public async Task A_worker_that_cannot_do_a_job_is_named_and_the_other_does_it()
    {
        using var silos = new Silos(Folder);
        await silos.StartWorkerAsync(Folder);
        Process unfit = await silos.StartWorkerAsync(Directory.CreateDirectory($"{Folder}elsewhere").FullName);
        string address = (await UntilLoggedAsync(unfit, "has joined")).Split(' ')[^1];
        Assert.StartsWith($"strands-cluster: warning: worker {address} could not do this job: ", await DoJobAsync(silos));
        await UntilLoggedAsync(unfit, "has failed");
    }

    /// <summary>Reads the log up to some phrases in turn, and gives the line of the last.</summary>
    private static async Task<string> UntilLoggedAsync(Process worker, params string[] phrases)
    {
        List<string> lines = [];
        foreach (string phrase in phrases)
        {
            do
                lines.Add(await worker.StandardError.ReadLineAsync().WaitAsync(Silos.Patience)
                    ?? throw new IOException(string.Join('\n', lines)));
            while (!lines[^1].Contains(phrase));
        }
        return lines[^1];
    }

    /// <summary>Gives the job's warnings.</summary>
    private async Task<string> DoJobAsync(Silos silos)
    {
        string input = Save("rows.csv", Language.All["csv"].Text(1000));
        Outcome outcome =
            await Silos.EndOf(silos.Run("run", Csv, input, "--each", "row", "--range-size", "1K", "--output", $"{Folder}out"));
        Assert.True(outcome.Status == 0, outcome.Error);
        Assert.Equal(
            Run("parse", Csv, input, "--each", "row").Output,
            string.Concat(Directory.GetFiles($"{Folder}out", "part-*").Order().Select(File.ReadAllText)));
        return outcome.Error;
    }
}
