using System.Text;

namespace Strands;

/// <summary>What strands and checkpoints both store: their grammar, their engine, an encoding, and the state of a lexer.</summary>
internal static class StoredEngine
{
    // Raise it whenever a cache's layout changes within a version of the package, or what the lexer or the recognizer would put in one.
    private const int Layout = 1;

    // In place of a code page.
    private const int NoEncoding = 0;
    private const int Chars = -1;
    private const int Custom = -2;

    /// <summary>A cache is good only for the same release, and for the same numbers of dotted rules and kinds of node.</summary>
    public static string KeyOf(CompiledGrammar grammar) => grammar.EngineKey ??= Describe(grammar.Tables);

    /// <summary>The key of the caches that may be read from a file; one that none has, if the file is another grammar's.</summary>
    /// <exception cref="InvalidDataException">It is another grammar's, and the options do not allow that.</exception>
    public static string KeyFor(string? fingerprint, CompiledGrammar grammar, ParseOptions options, string what) =>
        fingerprint == grammar.Model.Fingerprint ? KeyOf(grammar)
        : options.ReparseStored ? Guid.NewGuid().ToString()
        : throw new InvalidDataException($"the {what} was stored with another grammar or start rule: its fingerprint begins "
            + $"{DisplayText.Quote(string.Concat((fingerprint ?? "").Take(12)))}, and this grammar's '{grammar.Model.Fingerprint[..12]}'. "
            + "To parse its text again with this grammar, give --reparse, or set ParseOptions.ReparseStored.");

    public static long NumberOf(TextCodec? codec) => codec is null ? NoEncoding
        : codec == TextCodec.Chars ? Chars
        : Standard(codec.Encoding.CodePage) == codec ? codec.Encoding.CodePage
        : Custom;

    /// <param name="number">What was stored.</param>
    /// <param name="given">The caller's encoding, which stands for one that is not the runtime's.</param>
    public static TextCodec? CodecOf(long number, TextCodec? given) => number switch
    {
        NoEncoding => null,
        Chars => TextCodec.Chars,
        Custom => given ?? throw new InvalidDataException(
            "the file was stored with an encoding of the program's own: set ParseOptions.Encoding to that."),
        _ => Standard(number) ?? throw StoredFormat.Damaged($"no encoding has the code page {number}"),
    };

    public static void Write(this StoredWriter writer, LexerSnapshot state)
    {
        writer.List(state.Frames, writer.Number);
        writer.Number(state.Indentation);
        writer.Flag(state.IsSpaced);
    }

    public static LexerSnapshot ReadLexerState(this StoredReader reader, GrammarModel model)
    {
        bool hasLayout = model.Layout is not null;
        long[] frames = [.. reader.List<long>(_ => hasLayout ? reader.Number(LexerStack.AnyLevel) : reader.Index(model.Modes.Count))];
        StoredFormat.Require(frames.Length > 0);
        return new LexerSnapshot(
            frames, reader.Number(LexerState.InLine, hasLayout ? long.MaxValue / 2 : LexerState.InLine), reader.Flag());
    }

    public static void Write(this StoredWriter writer, SkippedText[] texts) =>
        writer.List(texts, text => writer.Numbers(text.Start, text.Length, text.Token));

    /// <summary>It lies between two positions.</summary>
    public static SkippedText[] ReadTrivia(this StoredReader reader, GrammarModel model, long from, long to) =>
    [
        .. reader.List<SkippedText>(before => reader.Number(before is [.., var last] ? last.End : from, to) is long start
            ? new(start, (int)reader.Number(1, Math.Min(int.MaxValue, to - start)), (int)reader.Number(
                SkippedText.NoToken, model.Tokens.Count - 1))
            : default),
    ];

    /// <summary>A dotted rule with the dot at neither end.</summary>
    public static DottedId ReadMedial(this StoredReader reader, RuleTables tables)
    {
        var dotted = new DottedId(reader.Index(tables.Dotted.Length));
        StoredFormat.Require(tables.Dotted[dotted] is { Dot: > 0, IsComplete: false });
        return dotted;
    }

    private static TextCodec? Standard(long codePage)
    {
        try
        {
            return codePage is <= 0 or > ushort.MaxValue
                ? null
                : TextCodec.For(CodePagesEncodingProvider.Instance.GetEncoding((int)codePage) ?? Encoding.GetEncoding((int)codePage));
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    private static string Describe(RuleTables tables)
    {
        var text = new StringBuilder().Append(tables.Vocabulary.Kinds.Length);
        foreach (PlainRule rule in tables.Rules)
            text.Append(';').Append(rule.Lhs).Append(' ').Append(rule.Origin.Head).Append(' ').AppendJoin(',', rule.Rhs);
        string release = typeof(StoredEngine).Assembly.GetName().Version!.ToString(3);
        return $"{release} {Layout} {(BitConverter.IsLittleEndian ? "le" : "be")} {GrammarOrigin.Sum(text.ToString())[..16]}";
    }
}
