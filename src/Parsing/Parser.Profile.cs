namespace Strands;

// Finding out why a parse is slow.
public sealed partial class Parser
{
    /// <summary>
    /// Parses a string on one thread, and says which lines of the grammar cost the time. A limit on time or memory ends the profile, and is
    /// not thrown: so give a <see cref="ParseOptions.Timeout"/> for an input that takes too long.
    /// </summary>
    public ParseProfile Profile(string text, ParseOptions? options = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(text);
        return ParseProfile.Of(Engine, new TextBlock(text.AsMemory()), isChars: true, options ?? ParseOptions.Default, cancellationToken);
    }

    /// <summary>As the overload for a string, for bytes.</summary>
    public ParseProfile Profile(ReadOnlyMemory<byte> bytes, ParseOptions? options = null, CancellationToken cancellationToken = default) =>
        ParseProfile.Of(Engine, new TextBlock(bytes), isChars: false, options ?? ParseOptions.Default, cancellationToken);
}
