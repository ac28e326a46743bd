using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace Strands;

/// <summary>How the nodes of one kind begin and end in one format, as UTF-8 that can be copied in whole words.</summary>
internal sealed class NodeSpelling
{
    public const int Padding = 48;

    private static readonly ConditionalWeakTable<Vocabulary, NodeSpelling?[]?[]> Known = [];

    public NodeSpelling(NodeKind kind, TreeFormat format, bool isMissing = false)
    {
        static string Member(string key, string? value) => value is null ? "" : $"\"{key}\":{JsonText.Quote(value)},";
        string name = isMissing ? $"MISSING {kind.Symbol ?? kind.Spelling ?? "token"} "
            : kind.IsError ? "ERROR "
            : kind + (kind.IsToken && kind.Symbol is not null ? " " : "");
        bool isNamed = kind.Symbol is not null || name.Length > 0;
        string members = Member("symbol", kind.Symbol) + Member("label", kind.Label) + Member("field", kind.Field)
            + (isMissing ? "\"missing\":true," : kind.IsError ? "\"error\":true," : "");
        (string opening, string closing) = format switch
        {
            TreeFormat.Json => ($"{{{members}\"start\":", kind.IsToken ? "}" : "]}"),
            TreeFormat.Indented when kind.Field is not null => ($"{kind.Field}={name}", ""),
            TreeFormat.SExpression when isNamed => ($"({name}", ")"),
            _ => (name, ""),
        };
        string middle = kind.IsToken ? ",\"text\":" : ",\"children\":[";
        IsToken = kind.IsToken;
        Length = Encoding.UTF8.GetByteCount(opening);
        Opening = Padded(opening, Math.Max(Length, Padding));
        Middle = Vector128.Create(Padded(middle, Vector128<byte>.Count));
        MiddleLength = middle.Length;
        Closing = BitConverter.ToUInt16(Padded(closing, sizeof(ushort)));
        ClosingLength = closing.Length;
    }

    public bool IsToken { get; }

    /// <summary>It has at least <see cref="Padding"/> bytes, of which <see cref="Length"/> count.</summary>
    public byte[] Opening { get; }

    public int Length { get; }

    /// <summary>In JSON, what stands between the offsets and the text or the children.</summary>
    public Vector128<byte> Middle { get; }

    public int MiddleLength { get; }

    public ushort Closing { get; }

    public int ClosingLength { get; }

    /// <summary>A cache for each kind of a vocabulary. Threads may race to fill it: they write equal values.</summary>
    public static NodeSpelling?[] CacheOf(Vocabulary vocabulary, TreeFormat format) => Enum.IsDefined(format)
        ? Known.GetValue(vocabulary, _ => new NodeSpelling?[3][])[(int)format] ??= new NodeSpelling[vocabulary.Kinds.Length]
        : throw new ArgumentOutOfRangeException(nameof(format));

    private static byte[] Padded(string text, int length)
    {
        byte[] bytes = new byte[length];
        Encoding.UTF8.GetBytes(text, bytes);
        return bytes;
    }
}
