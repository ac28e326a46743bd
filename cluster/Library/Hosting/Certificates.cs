using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace Strands.Cluster;

/// <summary>Mutual TLS for the connections of one process.</summary>
internal static class Certificates
{
    private static readonly string[] ServerAndClientUse = ["1.3.6.1.5.5.7.3.1", "1.3.6.1.5.5.7.3.2"];

    /// <summary>A certificate that every peer would refuse is refused at once, with the reason.</summary>
    /// <exception cref="IOException">It cannot work.</exception>
    public static void RequireUsable(MutualTls tls, bool isServer)
    {
        string[]? uses = tls.Certificate.Extensions.OfType<X509EnhancedKeyUsageExtension>().FirstOrDefault() is { } limit
            ? [.. limit.EnhancedKeyUsages.Cast<System.Security.Cryptography.Oid>().Select(use => use.Value ?? "")]
            : null;
        string? problem = !tls.Certificate.HasPrivateKey ? "has no private key"
            : uses is not null && !ServerAndClientUse.Skip(isServer ? 0 : 1).All(uses.Contains)
            ? $"must have the extended key usage {(isServer ? "serverAuth and " : "")}clientAuth, or none"
            : ProblemOf(tls.Certificate, [], tls);
        if (problem is not null)
            throw new IOException($"the cluster cannot be joined: the certificate of {tls.Certificate.Subject} {problem}.");
    }

    public static void Configure(TlsOptions options, MutualTls tls)
    {
        var withChain = SslStreamCertificateContext.Create(tls.Certificate, [.. tls.Intermediates], offline: true);
        options.LocalCertificate = tls.Certificate;
        options.RemoteCertificateMode = options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.OnAuthenticateAsServer = (_, server) =>
        {
            var ssl = (SslServerAuthenticationOptions)server.SslServerAuthenticationOptions;
            (ssl.ServerCertificateContext, ssl.ServerCertificateSelectionCallback) = (withChain, null);
        };
        options.OnAuthenticateAsClient = (_, client) =>
        {
            client.TargetHost = "strands";
            ((SslClientAuthenticationOptions)client.SslClientAuthenticationOptions).ClientCertificateContext = withChain;
        };
        options.RemoteCertificateValidation = (certificate, offered, _) =>
            certificate is not null && ProblemOf(certificate, offered?.ChainPolicy.ExtraStore ?? [], tls) is null;
    }

    private static string? ProblemOf(X509Certificate2 certificate, X509Certificate2Collection offered, MutualTls tls)
    {
        using var chain = new X509Chain();
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.Add(tls.Authority);
        chain.ChainPolicy.RevocationMode = X509RevocationMode.NoCheck;
        chain.ChainPolicy.DisableCertificateDownloads = true;
        chain.ChainPolicy.ExtraStore.AddRange(offered);
        chain.ChainPolicy.ExtraStore.AddRange(tls.Intermediates.ToArray());
        return chain.Build(certificate) ? null
            : chain.ChainStatus.Any(each => each.Status == X509ChainStatusFlags.NotTimeValid)
            ? "or one of its signers has expired, or is not valid yet"
            : tls.Authority.Subject != tls.Authority.Issuer
            ? $"cannot be checked, since the authority {tls.Authority.Subject} is not a root. Name the root, {tls.Authority.Issuer}"
            : $"does not lead to the authority {tls.Authority.Subject}. It was signed by {certificate.Issuer}. "
                + "If that is an intermediate authority, give its certificate too";
    }
}
