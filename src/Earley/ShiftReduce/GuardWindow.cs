using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>Tells a parse's <see cref="GuardKeeper"/>, if it has one, where in a batch of tokens the stack stands.</summary>
internal sealed class GuardWindow(TokenColumns columns)
{
    public GuardKeeper? Keeper { get; set; }

    /// <summary>The position from which the tokens count.</summary>
    public long Zero { get; set; }

    /// <summary>The keeper, ready to be asked about the place before a token. The one that it has passed precedes the batch.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public GuardKeeper? At(ReadOnlySpan<TreeRow> tokens, int index)
    {
        Keeper?.Approach(index == 0 ? Keeper.Passed : SpanOf(tokens[index - 1]), SpanOf(tokens[index]));
        return Keeper;
    }

    public TokenSpan SpanOf(TreeRow token) => new(columns[token.Column].Tokens[0], Zero + token.Start, Zero + token.End);
}
