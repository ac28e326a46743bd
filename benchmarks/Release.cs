using System.Reflection;
using System.Runtime.Loader;

namespace Strands.Benchmarks;

/// <summary>An earlier release of Strands as a peer. It is built from git history, and runs today's workloads in this process.</summary>
internal static class Release
{
    /// <summary>Before the name of a workload, asks for it on the release.</summary>
    public const string Prefix = "0.2.0/";

    private static readonly Lazy<Func<string, Action>> Prepare = new(Load);

    /// <summary>The workload may use only the public API of the release.</summary>
    public static Action Workload(string name) => Prepare.Value(name);

    public static void CheckOut(string version, string folder)
    {
        string commit = File.ReadAllText(Inputs.InRepository($"tests/Release/{version}/commit")).Trim();
        Processes.Run("git", "clone", "--quiet", "--no-checkout", Inputs.InRepository("."), folder);
        Processes.Run("git", "-C", folder, "checkout", "--quiet", commit);
    }

    private static Func<string, Action> Load()
    {
        string folder = Inputs.InRepository("artifacts/release-0.2.0"), library = Path.Combine(folder, "built", "Strands.dll");
        if (!File.Exists(library))
        {
            CheckOut("0.2.0", folder);
            Processes.Run("dotnet", "build", Path.Combine(folder, "src"), "-c", "Release", "-o", Path.GetDirectoryName(library)!);
        }
        Assembly benchmarks = new Context(library).LoadFromAssemblyPath(typeof(Release).Assembly.Location);
        return benchmarks.GetType(typeof(Workloads).FullName!)!.GetMethod(nameof(Workloads.Named))!.CreateDelegate<Func<string, Action>>();
    }

    private sealed class Context(string library) : AssemblyLoadContext
    {
        protected override Assembly? Load(AssemblyName assemblyName) =>
            assemblyName.Name == "Strands" ? LoadFromAssemblyPath(library) : null;
    }
}
