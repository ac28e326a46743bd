namespace Strands;

/// <summary>Makes the forest of the trees in which every glade and every symch passes a test, in time linear in the packed form.</summary>
internal sealed class Pruning(bool[] isKept, Func<Glade, bool>? keepsGlade, Func<Symch, bool>? keepsSymch) : IPackedFold<bool>
{
    private (Glade Glade, bool IsKept) _last;

    public bool Empty => true;

    public static Forest? Run(PackedForest packed, Func<Glade, bool>? keepsGlade, Func<Symch, bool>? keepsSymch)
    {
        Budget account = packed.Forest.Graph.Budget.ForkHolding();
        bool[] isKept = PackedForest.NewArray<bool>(packed.Ways.Count, account);
        bool[] lives = packed.Fold(new Pruning(isKept, keepsGlade, keepsSymch), account);
        if (!lives[packed.Peak])
            return null;

        bool Lives(int part) => part == Way.None || lives[part];
        var builder = new ForestBuilder(packed.Forest);
        Child?[] copies = PackedForest.NewArray<Child?>(lives.Length, account);
        for (int index = 0; index < lives.Length; index++)
        {
            builder.Budget.CheckAt(index);
            Part part = packed.Parts[index];
            if (lives[index] && part.FirstWay == part.EndWay)
                copies[index] = builder.Leaf(part.Node);
            for (int number = part.FirstWay; number < part.EndWay; number++)
            {
                if (packed.Ways[number] is var way && (part.IsSequence || isKept[number]) && Lives(way.Left) && Lives(way.Right))
                    copies[index] = builder.Derive(copies[index], part, way, CopyOf(way.Left), CopyOf(way.Right));
            }
        }
        return builder.Finish(copies[^1]!.Value, addsRemovedText: true);

        Child? CopyOf(int part) => part == Way.None ? null : copies[part];
    }

    public bool Token(Glade token) => keepsGlade?.Invoke(token) != false;

    public bool Join(bool left, bool right) => left && right;

    public bool Finish(Symch symch, bool children, Range ways)
    {
        if (children && symch.Glade != _last.Glade)
            _last = (symch.Glade, Token(symch.Glade));
        bool keeps = children && _last.IsKept && keepsSymch?.Invoke(symch) != false;
        isKept.AsSpan(ways).Fill(keeps);
        return keeps;
    }

    public bool Merge(bool earlier, bool later) => earlier || later;
}
