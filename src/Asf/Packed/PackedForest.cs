using System.Runtime.CompilerServices;

namespace Strands;

/// <summary>A part of a <see cref="PackedForest"/>. A leaf has no ways.</summary>
/// <param name="Node">The token or glade that it is, with no field; for a sequence, only its span.</param>
/// <param name="FirstWay">Its ways are neighbours, in the order of their trees.</param>
/// <param name="EndWay">The way after its last.</param>
/// <param name="IsSequence">It is some neighbouring children, and no node of a tree.</param>
internal readonly record struct Part(Child Node, int FirstWay, int EndWay, bool IsSequence);

/// <summary>One way to make a part of two earlier ones, either of which may be <see cref="None"/>.</summary>
/// <param name="Left">A sequence.</param>
/// <param name="Right">What follows that.</param>
/// <param name="Shift">What gives the right one its field.</param>
/// <param name="Head">For a way of a glade, the kind of node that it makes. Those with one kind are neighbours.</param>
internal readonly record struct Way(int Left, int Right, int Shift, int Head)
{
    public const int None = -1;
}

/// <summary>What a fold over a <see cref="PackedForest"/> does. Joining must be associative, and distribute over merging.</summary>
internal interface IPackedFold<T>
{
    /// <summary>The value of no children.</summary>
    T Empty { get; }

    T Token(Glade token);

    T Join(T left, T right);

    /// <summary>The value of a node, from that of its children. Its ways are given, and are none if it is a leaf.</summary>
    T Finish(Symch symch, T children, Range ways);

    T Merge(T earlier, T later);
}

/// <summary>
/// A forest as two plain lists, in which every part comes after those that it is made of, and no way has more than two. So one loop
/// folds it, in linear time, however many children and factorings a glade has. For <c>s ::= w+  w ::= 'a' | 'a' 'a'</c> over
/// <c>aa</c>, leaving out the tokens and what holds just one of them:
/// <code>
/// part               ways
/// 0  w 0..1
/// 1  w 1..2
/// 2  w 0..2
/// 3  sequence 0..1   (none, 0)
/// 4  sequence 0..2   (3, 1) or (none, 2)
/// 5  s 0..2          (none, 4)
/// </code>
/// Parts with several trees, and the order of their ways, are the same however the input was cut. Only the others can differ.
/// </summary>
internal sealed class PackedForest(Forest forest, Budget budget)
{
    public Forest Forest { get; } = forest;

    /// <summary>The last is the peak.</summary>
    public BlockList<Part> Parts { get; } = new(budget);

    public BlockList<Way> Ways { get; } = new(budget);

    public int Peak => Parts.Count - 1;

    /// <summary>An array that counts towards the limit on memory, in an account that ends with its user.</summary>
    public static T[] NewArray<T>(int length, Budget account)
    {
        account.Charge((long)length * Unsafe.SizeOf<T>());
        return new T[length];
    }

    /// <summary>Gives the value of every part.</summary>
    public T[] Fold<T>(IPackedFold<T> fold, Budget account)
    {
        T[] values = NewArray<T>(Parts.Count, account);
        NodeKind[] kinds = Forest.Graph.Vocabulary.Kinds;
        for (int index = 0; index < values.Length; index++)
        {
            // The caller's functions may be slow, and may dispose the forest.
            Forest.Graph.Budget.Check();
            Part part = Parts[index];
            Glade glade = part.IsSequence ? default : new Glade(Forest, part.Node);
            if (part.FirstWay == part.EndWay)
            {
                values[index] = kinds[part.Node.Kind].IsError ? fold.Empty
                    : glade.IsToken ? fold.Token(glade)
                    : fold.Finish(new Symch(glade, part.Node.Kind), fold.Empty, default);
            }
            for (int first = part.FirstWay, end; first < part.EndWay; first = end)
            {
                int head = WayAt(first).Head;
                T value = Joined(WayAt(first));
                for (end = first + 1; end < part.EndWay && WayAt(end).Head == head; end++)
                    value = fold.Merge(value, Joined(WayAt(end)));
                value = part.IsSequence ? value : fold.Finish(new Symch(glade, head), value, first..end);
                values[index] = first == part.FirstWay ? value : fold.Merge(values[index], value);
            }
        }
        return values;

        T Joined(Way way) => way.Left == Way.None ? way.Right == Way.None ? fold.Empty : values[way.Right]
            : way.Right == Way.None ? values[way.Left]
            : fold.Join(values[way.Left], values[way.Right]);
    }

    public void Release()
    {
        Parts.Release();
        Ways.Release();
    }

    private Way WayAt(int index)
    {
        Forest.ThrowIfReleased();
        return Ways[index];
    }
}

/// <summary>A fold that is made of a caller's functions.</summary>
internal sealed class CallersFold<T>(Func<Glade, T> token, T empty, Func<T, T, T> join, Func<Symch, T, T> symch, Func<T, T, T> merge)
    : IPackedFold<T>
{
    public T Empty => empty;

    public T Token(Glade glade) => token(glade);

    public T Join(T left, T right) => join(left, right);

    public T Finish(Symch choice, T children, Range ways) => symch(choice, children);

    public T Merge(T earlier, T later) => merge(earlier, later);
}
