using System.Runtime.InteropServices;

namespace Strands;

/// <summary>A parse that is given its text in chunks, cut anywhere: all bytes, or all chars. Use it from one thread at a time.</summary>
public sealed class ChunkedParse : IDisposable
{
    private readonly TextSession _session;
    private bool? _isChars;

    internal ChunkedParse(TextSession session) => _session = session;

    /// <summary>
    /// The tokens that may come next, as the grammar writes them. If the text so far ends in a token that more text could make
    /// longer, that token has not been read, and these are the ones that it may be.
    /// </summary>
    public IReadOnlyList<string> Expected => _session.Grammar.Model.NamesOf(_session.Expected);

    /// <summary>The error, once no further text could mend it; otherwise null.</summary>
    public Diagnostic? Error => _session.Error;

    /// <summary>Parses a copy of the next bytes. Says false once the input is certain to be rejected.</summary>
    public bool Feed(ReadOnlySpan<byte> chunk) => Feed(chunk, isChars: false);

    /// <summary>Parses a copy of the next chars. Says false once the input is certain to be rejected.</summary>
    public bool Feed(ReadOnlySpan<char> chunk) => Feed(MemoryMarshal.AsBytes(chunk), isChars: true);

    /// <summary>
    /// Ends the input, and gives the result. After this the parse can only be disposed, which leaves the result as it is.
    /// </summary>
    public ParseResult Finish() => _session.Finish();

    /// <summary>Gives up the parse, unless it has been finished.</summary>
    public void Dispose() => _session.Dispose();

    private bool Feed(ReadOnlySpan<byte> chunk, bool isChars)
    {
        _session.Recognizer.Budget.Check();
        if (_isChars is null && isChars)
            _session.UseChars();
        if ((_isChars ??= isChars) != isChars)
            throw new InvalidOperationException("A parse takes either bytes or chars, since its offsets count one or the other.");

        // After an error, only the rest of its line is of use.
        if (!_session.HasFailed || !_session.HasWholeError)
            _session.AppendCopy(chunk);
        try
        {
            _session.Advance();
        }
        catch
        {
            // A limit or a hook has stopped it, perhaps within a token, so it cannot go on.
            Dispose();
            throw;
        }
        _session.EndBlock();
        return !_session.HasFailed;
    }
}
