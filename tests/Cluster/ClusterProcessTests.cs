using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace Strands.Tests;

/// <summary>The command, with real silos and a real server, all on loopback.</summary>
public class ClusterProcessTests : ToolTest
{
    private static readonly string Csv = Repository.PathOf("grammars/csv.ebnf");

    [Fact]
    public async Task One_command_needs_no_set_up_and_reports_as_parse_does()
    {
        string input = Save("rows.csv", $"{Language.All["csv"].Text(300)}\na\"b\n{Language.All["csv"].Text(30)}");
        string[] options = [Csv, input, "--each", "row", "--recover"];
        using Process run = Silos.Started(Silos.Call(["run", .. options, "--output", $"{Folder}out", "--range-size", "2K"]));
        Outcome outcome = await Silos.EndOf(run);
        Assert.Equal(Run(["parse", .. options]), new Outcome(outcome.Status, Records("out"), outcome.Error.Replace(Folder, "")));
        Assert.Equal(1, outcome.Status);
    }

    [RedisFact]
    public async Task A_job_outlives_a_silo_in_each_phase_and_its_coordinator()
    {
        string input = Save("rows.csv", Language.All["csv"].Text(600_000));
        string expected = Run("parse", Csv, input, "--each", "row", "--format", "sexp").Output;

        // An error at the start makes a job take two passes.
        string damaged = Save("damaged.csv", $"\"a\"b\n{File.ReadAllText(input)}");
        string[] Job(string output) =>
        [
            "run", Csv, .. output == "survey" ? [damaged, "--recover", "--omit-bad"] : new[] { input },
            "--each", "row", "--format", "sexp", "--range-size", "128K", "--stats", "--output", Folder + output,
        ];
        using var silos = new Silos(Folder);
        await silos.StartWorkerAsync(Folder);
        foreach (string done in new[] { "*.survey", "*.part" })
        {
            // Each silo has a task at all times.
            Process victim = await silos.StartWorkerAsync(Folder), job = silos.Run(Job(done[2..]));
            await UntilAsync(done[2..], done, done == "*.survey" ? 1 : 20, job);
            victim.Kill();
            Outcome outcome = await Silos.EndOf(job);
            Assert.True(outcome.Status == (done == "*.part" ? 0 : 1), outcome.Error);
            Assert.True(expected == Records(done[2..]));
        }

        Process coordinator = silos.Run(Job("rerun"));
        await UntilAsync("rerun", "*.part", 20, coordinator);
        coordinator.Kill();
        await coordinator.WaitForExitAsync();
        Assert.False(File.Exists($"{Folder}rerun/manifest.json"));
        int kept = Directory.GetFiles($"{Folder}rerun/.strands", "*.part").Length;
        Assert.Contains($"kept={kept}\n", (await Silos.EndOf(silos.Run(Job("rerun")))).Error);
        Assert.True(expected == Records("rerun"));
    }

    [RedisFact]
    public async Task With_TLS_only_certificates_of_the_authority_get_in()
    {
        using X509Certificate2 authority = NewAuthority("ours"), other = NewAuthority("theirs");
        using X509Certificate2 first = NewAuthority("first", authority), second = NewAuthority("second", authority);
        string trusted = Save("ca.pem", authority.ExportCertificatePem());
        string[] Tls(string name, X509Certificate2 signer) =>
            ["--certificate", Save($"{name}.pem", Signed(name, signer) + (signer == authority ? "" : signer.ExportCertificatePem())),
                "--authority", trusted];
        string[] Job(string output) =>
            ["run", Csv, Folder + "rows.csv", "--each", "row", "--range-size", "1K", "--output", Folder + output];
        string input = Save("rows.csv", Language.All["csv"].Text(300));
        using var silos = new Silos(Folder);
        await silos.StartWorkerAsync(Folder, Tls("one", authority));
        await silos.StartWorkerAsync(Folder, Tls("two", first));
        string[] worker = ["worker", "--read", Folder, "--write", Folder];
        string[] foreign = [.. Tls("foreign", other)[..^1], Save("theirs.pem", other.ExportCertificatePem())];
        Process[] strangers =
        [
            silos.Run(Job("plain")),
            silos.Run([.. Job("stranger"), .. foreign]),
            silos.Run([.. worker, .. foreign]),
            silos.Run([.. worker, .. Tls("mixed", other)]),
            silos.Run([.. worker, "--certificate", Save("bare.pem", Signed("bare", first)), "--authority", trusted]),
        ];
        Assert.Equal(new Outcome(0, "", ""), await Silos.EndOf(silos.Run([.. Job("out"), .. Tls("caller", second)])));
        Assert.Equal(Run("parse", Csv, input, "--each", "row").Output, Records("out"));
        foreach (Process stranger in strangers)
        {
            Outcome refusal = await Silos.EndOf(stranger);
            AssertFails(2, "strands-cluster: error: the cluster cannot be joined", refusal);
            Assert.Single(refusal.Error.TrimEnd().Split('\n'));
        }

        Outcome outside =
            await Silos.EndOf(
                silos.Run(["run", Json, Repository.PathOf(
                    "samples/data/library.json"), "--each", "member", "--output", $"{Folder}outside", .. Tls("caller", authority)]));
        Assert.Contains("library.json: error: it does not lead into a folder that a worker was started to read", outside.Error);
    }

    private static X509Certificate2 NewAuthority(string name, X509Certificate2 signer = null)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(X509BasicConstraintsExtension.CreateForCertificateAuthority());
        if (signer is null)
            return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-3), DateTimeOffset.UtcNow.AddDays(3));
        using X509Certificate2 signed =
            request.Create(signer, DateTimeOffset.UtcNow.AddDays(-2), DateTimeOffset.UtcNow.AddDays(2), name.Utf8());
        return signed.CopyWithPrivateKey(key);
    }

    private static string Signed(string name, X509Certificate2 authority)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        using X509Certificate2 signed = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256)
            .Create(authority, DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1), name.Utf8());
        return $"{signed.ExportCertificatePem()}\n{key.ExportPkcs8PrivateKeyPem()}\n";
    }

    private string Records(string output) => string.Concat(Directory.GetFiles(Folder + output, "part-*").Order().Select(File.ReadAllText));

    private async Task UntilAsync(string output, string pattern, int count, Process job)
    {
        string work = $"{Folder}{output}/.strands";
        for (var clock = Stopwatch.StartNew(); !Directory.Exists(work)
            || Directory.GetFiles(work, pattern).Length < count; await Task.Delay(2))
            Assert.True(clock.Elapsed < Silos.Patience && !job.HasExited, job.HasExited
                ? await job.StandardError.ReadToEndAsync()
                : "The job does not get on.");
        Assert.False(File.Exists($"{Folder}{output}/manifest.json"));
    }
}
