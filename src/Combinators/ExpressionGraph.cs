namespace Strands.Combinators;

/// <summary>
/// The expressions that a root can reach, with the characters that can start and follow each. Without that lookahead,
/// a right-recursive list would end after every item at every level, which takes quadratic time.
/// <para>
/// A set of characters has a bit for each in ASCII. The end of the input shares the first bit, and all other characters the last,
/// so a set can only be too large, which costs time and loses no match.
/// </para>
/// </summary>
internal sealed class ExpressionGraph
{
    private const int LastBit = 127;

    private readonly Dictionary<Expression, Facts> _facts = [];
    private readonly List<Expression> _expressions = [];

    public ExpressionGraph(Expression root)
    {
        Root = root;
        Collect();
        FindStarts();
        FindFollowers();
    }

    public Expression Root { get; }

    /// <summary>Each comes after its parts, except that a rule comes before its body.</summary>
    public IReadOnlyList<Expression> Expressions => _expressions;

    public Facts this[Expression expression] => _facts[expression];

    /// <summary>The set of just the character that starts a text, or of the end of the input.</summary>
    public static UInt128 FirstOf(ReadOnlySpan<char> text) => UInt128.One << (text.IsEmpty ? 0 : Math.Min((int)text[0], LastBit));

    private static UInt128 BitsOf(CodePointSet set) => set.Ranges.Aggregate(UInt128.Zero, (bits, range) =>
        bits | ((UInt128.MaxValue << Math.Min(range.First, LastBit)) & (UInt128.MaxValue >> (LastBit - Math.Min(range.Last, LastBit)))));

    private void Collect()
    {
        var bodies = new Queue<Expression>([Root]);
        var path = new Stack<Expression>();
        while (path.TryPop(out Expression? expression) || bodies.TryDequeue(out expression))
        {
            if (expression is not RuleExpression && Array.Find(expression.Parts, part => !_facts.ContainsKey(part)) is { } unseen)
            {
                path.Push(expression);
                path.Push(unseen);
            }
            else if (_facts.TryAdd(expression, new Facts(_expressions.Count)))
            {
                _expressions.Add(expression);
                if (expression is RuleExpression rule)
                    bodies.Enqueue(rule.Body);
            }
        }
    }

    private void FindStarts()
    {
        ILookup<Expression, Expression> users = _expressions
            .SelectMany(user => user.Parts, (user, part) => (user, part))
            .ToLookup(use => use.part, use => use.user);
        var stale = new Queue<Expression>(_expressions);
        while (stale.TryDequeue(out Expression? expression))
        {
            Facts facts = this[expression];
            (UInt128, bool) start = StartOf(expression);
            if (start == (facts.First, facts.IsNullable))
                continue;
            (facts.First, facts.IsNullable) = start;
            foreach (Expression user in users[expression])
                stale.Enqueue(user);
        }
    }

    private (UInt128 First, bool IsNullable) StartOf(Expression expression)
    {
        Facts[] parts = Array.ConvertAll(expression.Parts, part => this[part]);
        return expression switch
        {
            LiteralExpression literal => literal.Text.Length == 0 ? (0, true) : (FirstOf(literal.Text), false),
            ClassExpression characters => (BitsOf(characters.Set), false),
            SequenceExpression => (parts[0].FirstBefore(parts[1].First), parts[0].IsNullable && parts[1].IsNullable),
            ChoiceExpression => (parts[0].First | parts[1].First, parts[0].IsNullable || parts[1].IsNullable),
            _ => (parts[0].First, parts[0].IsNullable || expression is RepeatExpression { Min: 0 }),
        };
    }

    private void FindFollowers()
    {
        var stale = new Stack<Expression>(_expressions);
        Widen(Root, FirstOf([]));
        while (stale.TryPop(out Expression? expression))
        {
            UInt128 follow = this[expression].Follow;
            if (expression is SequenceExpression sequence)
            {
                Widen(sequence.Left, this[sequence.Right].FirstBefore(follow));
                Widen(sequence.Right, follow);
                continue;
            }

            // A repetition calls itself before each further item.
            if (expression is RepeatExpression { Max: null } repeat)
                Widen(repeat, this[repeat.Item].First);
            foreach (Expression part in expression.Parts)
                Widen(part, follow);
        }

        void Widen(Expression expression, UInt128 followers)
        {
            Facts facts = this[expression];
            if ((followers & ~facts.Follow) == 0)
                return;
            facts.Follow |= followers;
            stale.Push(expression);
        }
    }

    /// <summary>What is known of one expression. It does not change once the graph is built.</summary>
    internal sealed class Facts(int index)
    {
        /// <summary>Its place in <see cref="Expressions"/>.</summary>
        public int Index { get; } = index;

        public bool IsNullable { get; set; }

        public UInt128 First { get; set; }

        public UInt128 Follow { get; set; }

        /// <summary>The characters that can stand where it starts, if one of <paramref name="followers"/> comes after it.</summary>
        public UInt128 FirstBefore(UInt128 followers) => IsNullable ? First | followers : First;
    }
}
