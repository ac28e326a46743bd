namespace Strands;

/// <summary>
/// Numbers the columns of the stack's table. A symbol's column is its own number, and tokens that tie share a further one.
/// Any number of threads may use it.
/// </summary>
internal sealed class TokenColumns(RuleTables tables)
{
    /// <summary>In place of a column, for tokens that only Earley's algorithm can read.</summary>
    public const int None = -1;

    private readonly TokenClass?[] _classes = new TokenClass[tables.SymbolCount + 64 + (3 * tables.End.Index)];
    private int _ties;

    public int Count => _classes.Length;

    public TokenClass this[int column] => _classes[column]!;

    /// <summary>Gives the column for a new class of tokens.</summary>
    public int Add(TokenClass token)
    {
        if (token.Lookahead.IsForAnyToken || (token.Tokens.Length > 1 && tables.SymbolCount + Volatile.Read(ref _ties) >= Count))
            return None;
        int column = token.Tokens is [TokenId only] ? only.Index : tables.SymbolCount + Interlocked.Increment(ref _ties) - 1;
        if (column >= Count)
            return None;
        Volatile.Write(ref _classes[column], token);
        return column;
    }
}
