using System.Reflection.Metadata;
using System.Reflection.PortableExecutable;
using Strands.Cluster;

namespace Strands.Tests;

public class SeamTests
{
    [Fact]
    public void The_cluster_reaches_the_engine_only_through_its_seam()
    {
        using var image = new PEReader(File.OpenRead(typeof(ParseCluster).Assembly.Location));
        MetadataReader metadata = image.GetMetadataReader();
        IEnumerable<string> internals = metadata.TypeReferences.Select(metadata.GetTypeReference)
            .Select(type => typeof(Parser).Assembly.GetType($"{metadata.GetString(type.Namespace)}.{metadata.GetString(type.Name)}"))
            .Where(type => type is { IsPublic: false, Namespace: "Strands" }).Select(type => type.Name);
        string[] seam =
        [
            nameof(RangeParser), nameof(RangePlan), nameof(RangeFile), nameof(RangeBounds), nameof(RangeEnds), nameof(RangeLeg),
            nameof(RangeStart), nameof(ContextFinder), nameof(PortableGrammar), nameof(DurableFile), nameof(FileIdentity),
        ];
        Assert.Equal(seam.Order(), internals.Order());
    }
}
