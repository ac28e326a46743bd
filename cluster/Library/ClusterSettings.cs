using System.Security.Cryptography.X509Certificates;
using Microsoft.Extensions.Logging;

namespace Strands.Cluster;

/// <summary>How the workers of a cluster, and its callers, find and trust each other.</summary>
/// <param name="Redis">
/// The server that holds the membership, as StackExchange.Redis takes it: <c>host:port,password=...,ssl=true</c>.
/// </param>
public sealed record ClusterSettings(string Redis)
{
    /// <summary>It tells apart the clusters that share a server.</summary>
    public string Name { get; init; } = "strands";

    /// <summary>Needed beyond loopback.</summary>
    public MutualTls? Tls { get; init; }

    /// <summary>
    /// Where this process logs. Our category is <c>Strands.Cluster</c>, and Orleans has its own. By default nothing is logged.
    /// </summary>
    public ILoggerFactory? LoggerFactory { get; init; }
}

/// <summary>
/// Each end of every connection shows a certificate, and accepts any that one authority has signed, whatever its host name.
/// </summary>
/// <param name="Certificate">This process's own, with its private key. It must serve for servers and for clients.</param>
/// <param name="Authority">A root, which has signed itself. Use one that signs for this cluster alone.</param>
public sealed record MutualTls(X509Certificate2 Certificate, X509Certificate2 Authority)
{
    /// <summary>The certificates between this process's own and the authority, if that has not signed it directly.</summary>
    public IReadOnlyList<X509Certificate2> Intermediates { get; init; } = [];
}
