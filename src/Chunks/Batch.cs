using System.Buffers;

namespace Strands;

/// <summary>The pieces of a chunk that was parsed blind, and the memory that they were lent.</summary>
internal sealed record BlindChunk(List<Piece> Pieces, Loan Loan);

/// <summary>How a worker is to parse a block.</summary>
internal enum Approach
{
    /// <summary>Not at all: it is left to the true parse.</summary>
    None,

    /// <summary>As a leg, from its cut.</summary>
    Leg,

    /// <summary>As a part of the leg of an earlier block.</summary>
    WithinLeg,

    /// <summary>From the suffix grammar, into pieces.</summary>
    Blind,
}

/// <summary>The approach to a block; its cut, if it has one; and how many blocks its leg has reached by then.</summary>
internal sealed record Route(Approach Approach, CutPoint? Cut = null, int Blocks = 0);

/// <summary>A block of input, and what a worker has made of it. Its text may be unread until some thread needs it.</summary>
internal sealed class Batch(InputBlock block, long offset, int chunkBytes)
{
    private readonly Lock _gate = new();
    private TextBlock? _text = block.File is null ? block.Text : null;
    private byte[]? _rented;
    private volatile Batch? _next;

    public long Start => offset;

    public long End => offset + block.Length;

    /// <summary>The following block, once it has been queued.</summary>
    public Batch? Next { get => _next; set => _next = value; }

    /// <summary>It is decided by the first thread that asks. Null for a block that no worker is to get.</summary>
    public Lazy<Route>? Route { get; set; }

    /// <summary>The true parse has taken it before its route was decided.</summary>
    public bool IsPassedOver { get; set; }

    /// <summary>For each chunk; null for one that is not parsed blind.</summary>
    public BlindChunk?[] Chunks { get; } = new BlindChunk?[((block.Length - 1) / chunkBytes) + 1];

    public (Leg Parse, Loan Loan)? Leg { get; set; }

    /// <summary>The line breaks in its text, if a worker has counted them.</summary>
    public LineCount[]? Lines { get; set; }

    /// <summary>The Earley items and the time that workers have spent on it.</summary>
    public (long Items, long Ticks) Cost { get; set; }

    /// <summary>Null if no worker was given it.</summary>
    public Task? Parsed { get; set; }

    /// <summary>Whether its text is in a buffer that the parse reuses, once it has freed that text.</summary>
    public bool IsPooled { get; init; }

    /// <exception cref="IOException">The file cannot be read.</exception>
    public TextBlock Text
    {
        get
        {
            lock (_gate)
            {
                if (_text is null)
                {
                    byte[] buffer = IsPooled
                        ? _rented ??= ArrayPool<byte>.Shared.Rent(block.Length)
                        : GC.AllocateUninitializedArray<byte>(block.Length);
                    _text = block.ReadInto(buffer);
                }
                return _text.Value;
            }
        }
    }

    public long OffsetOf(int chunk) => offset + ((long)chunk * chunkBytes);

    public TextBlock TextOf(int chunk) => Text.Slice(chunk * chunkBytes, Math.Min(chunkBytes, block.Length - (chunk * chunkBytes)));

    /// <summary>
    /// For when the true parse has gone through it. A batch that the collector has promoted would keep all later ones alive.
    /// </summary>
    public void Unlink()
    {
        (Next, Leg) = (null, null);
        Array.Clear(Chunks);
    }

    /// <summary>For when nothing can read its text any more.</summary>
    public void Recycle()
    {
        if (_rented is not null)
            ArrayPool<byte>.Shared.Return(_rented);
        _rented = null;
    }
}
