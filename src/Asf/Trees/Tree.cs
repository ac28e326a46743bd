namespace Strands;

/// <summary>
/// One parse tree, or several records that live and die together. Its nodes are in <see cref="TreePart"/>s: rows that it made itself,
/// and the subtrees of bocages, which it uses in place or copies.
/// </summary>
/// <param name="vocabulary">The kinds of its nodes.</param>
/// <param name="text">Null for tokens from the caller.</param>
/// <param name="budget">Is charged for its own rows.</param>
internal sealed class Tree(Vocabulary vocabulary, SourceText? text, Budget budget)
{
    // The latest part. Each links to the one before it.
    private TreePart? _parts;

    public Vocabulary Vocabulary { get; } = vocabulary;

    public SourceText? Text { get; } = text;

    public Budget Budget { get; } = budget;

    /// <summary>For tokens from the caller.</summary>
    public TokenValues? Values { get; init; }

    /// <summary>Whether it was one of several.</summary>
    public bool IsAmbiguous { get; set; }

    /// <summary>The number of threads that may print or evaluate it.</summary>
    public int Jobs { get; init; } = 1;

    /// <summary>It is lent to a function of the user's, and released when that has run.</summary>
    public bool IsLent { get; init; }

    /// <summary>The text and children of a longer node may be gone, so they are refused whether or not they are.</summary>
    public long MaxWholeBytes { get; init; } = long.MaxValue;

    /// <summary>Adds a part whose rows will be its own.</summary>
    public TreePart AddPart(long zero) => Add(new TreePart(this, new BlockList<TreeRow>(Budget), zero, ownsRows: true));

    /// <summary>Adds a part whose rows belong to someone else.</summary>
    public TreePart AddPart(BlockList<TreeRow> rows, long zero) => Add(new TreePart(this, rows, zero, ownsRows: false));

    /// <summary>After this, its nodes throw.</summary>
    public void Release()
    {
        for (TreePart? part = _parts; part is not null; part = part.Earlier)
            part.Release();
    }

    private TreePart Add(TreePart part)
    {
        part.Earlier = Interlocked.Exchange(ref _parts, part);
        return part;
    }
}
