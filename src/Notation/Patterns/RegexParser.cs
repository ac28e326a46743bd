using System.Globalization;

namespace Strands;

/// <summary>Reads the structure of a regular expression (choices, sequences, quantifiers and groups) by recursive descent.</summary>
internal sealed class RegexParser(PatternCursor cursor, string flags, int maxRepeatCount)
{
    private const string UseRulesHelp = "say this with rules, or with @nested";

    private static readonly CodePointSet AnythingInLine = CodePointSet.Of('\n').Complement();

    private readonly PatternGroups _groups = new(cursor);
    private Modes _modes;
    private int _lookDepth;

    // How far the look-behind within the current look-around reads, and the number of repetitions with no bound so far.
    private int _behind;
    private int _loops;

    [Flags]
    private enum Modes
    {
        None = 0,
        IgnoreCase = 1,
        DotMatchesAll = 2,
        IgnoreBlanks = 4,
        Multiline = 8,
        ExplicitCapture = 16,
    }

    private bool IgnoreCase => _modes.HasFlag(Modes.IgnoreCase);

    public Pattern ReadAll()
    {
        int start = cursor.Position;
        Pattern pattern = ReadOnce();
        if (!_groups.Resolve())
            return pattern;
        cursor.Position = start;
        pattern = ReadOnce();
        _groups.RefuseNonlinear();
        return new SequencePattern([pattern, new ForgetPattern()]);
    }

    private static Modes ModeOf(char letter) => char.ToLowerInvariant(letter) switch
    {
        'i' => Modes.IgnoreCase,
        's' => Modes.DotMatchesAll,
        'x' => Modes.IgnoreBlanks,
        'm' => Modes.Multiline,
        'n' => Modes.ExplicitCapture,
        _ => Modes.None,
    };

    private Pattern ReadOnce()
    {
        _modes = Modes.None;
        foreach (char flag in flags)
            _modes |= ModeOf(flag);
        Pattern pattern = ReadChoice();
        return cursor.TryTake(')')
            ? throw cursor.Error(cursor.Position - 1, "this ')' closes no group", @"write \) for the character itself")
            : pattern;
    }

    private Pattern ReadChoice()
    {
        int firstSet = _groups.SetCount;
        List<Pattern> choices = [ReadSequence()];
        while (cursor.TryTake('|'))
        {
            if (_groups.IsSecondReading)
                _groups.LeaveLoopsFrom(firstSet);
            choices.Add(ReadSequence());
        }
        return choices.Count == 1 ? choices[0] : new ChoicePattern(choices);
    }

    private Pattern ReadSequence()
    {
        var parts = new List<Pattern>();
        for (SkipComments(); cursor.Peek() is not ('|' or ')' or PatternCursor.End); SkipComments())
        {
            int from = cursor.Position;
            if (TryReadQuantifier() is not null)
                throw cursor.Error(from, $"{cursor.Quote(from)} has nothing to repeat", "put a backslash before it to match it as text");
            int firstSet = _groups.SetCount;
            Pattern? atom = cursor.Peek() == '('
                ? ReadGroup()
                : Anchors.TryRead(cursor, _modes.HasFlag(Modes.Multiline)) ?? TryReadReference() ?? ReadSetPattern();
            if (atom is null)
                continue;
            parts.Add(Quantify(atom));
            if (parts[^1] == atom || parts[^1] is not RepeatPattern { Max: null })
                continue;
            _loops++;
            if (_groups.IsSecondReading)
                _groups.NoteLoop(firstSet);
        }
        return parts.Count == 1 ? parts[0] : new SequencePattern(parts);
    }

    private Pattern Quantify(Pattern atom)
    {
        SkipComments();
        int from = cursor.Position;
        if (TryReadQuantifier() is not (int min, var max))
            return atom;
        if (cursor.TryTake('+'))
            throw cursor.Unsupported(from, "a possessive quantifier", "leave out the last '+': a token never backtracks");
        SkipComments();
        bool isLazy = cursor.TryTake('?');
        SkipComments();
        from = cursor.Position;
        return TryReadQuantifier() is null
            ? new RepeatPattern(atom, min, max, isLazy)
            : throw cursor.Error(from, $"{cursor.Quote(from)} follows another quantifier", "put what it repeats in a group");
    }

    private (int Min, int? Max)? TryReadQuantifier() =>
        cursor.TryTake('*') ? (0, null) : cursor.TryTake('+') ? (1, null) : cursor.TryTake('?') ? (0, 1) : TryReadCounts();

    // A brace that does not start {n}, {n,} or {n,m} stands for itself.
    private (int Min, int? Max)? TryReadCounts()
    {
        int from = cursor.Position;
        if (!cursor.TryTake('{'))
            return null;
        string least = cursor.TakeWhile(char.IsAsciiDigit);
        string most = cursor.TryTake(',') ? cursor.TakeWhile(char.IsAsciiDigit) : least;
        if (least.Length == 0 || !cursor.TryTake('}'))
        {
            cursor.Position = from;
            return null;
        }
        int min = ToCount(least, from);
        int? max = most.Length == 0 ? null : ToCount(most, from);
        return max < min ? throw cursor.Error(from, $"the counts of {cursor.Quote(from)} run backwards") : (min, max);
    }

    private int ToCount(string digits, int from) =>
        int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int count) && count <= maxRepeatCount
            ? count
            : throw cursor.Exceeded(LimitKind.RepeatCount, from);

    private SetPattern ReadSetPattern()
    {
        CodePointSet set = ReadSet();
        _groups.NoteSet(set);
        return new SetPattern(set);
    }

    private CodePointSet ReadSet()
    {
        if (cursor.Peek() == '[')
            return ClassParser.Read(cursor, IgnoreCase);
        if (cursor.TryTake('.'))
            return _modes.HasFlag(Modes.DotMatchesAll) ? CodePointSet.All : AnythingInLine;
        if (PatternEscapes.TryReadSet(cursor, IgnoreCase) is { } named)
            return named;
        var single = CodePointSet.Of(PatternEscapes.ReadCodePoint(cursor));
        return IgnoreCase ? single.IgnoringCase() : single;
    }

    private Pattern? TryReadReference()
    {
        int from = cursor.Position;
        if (!cursor.TryTake('\\'))
            return null;
        string digits = cursor.Peek() == '0' ? "" : cursor.TakeWhile(char.IsAsciiDigit);
        bool isNamed = digits == "" && cursor.TryTake('k');
        string? name = digits == "" ? TryTakeGroupName() : digits;
        if (isNamed && name is null)
            throw cursor.Error(from, @"'\k' needs the name of a group, as in \k<name>");
        Pattern? reference = name is null ? null : _groups.Refer(name, from, mayBeOctal: digits.Length > 1, IgnoreCase);
        cursor.Position = reference is null ? from : cursor.Position;
        return reference;
    }

    /// <summary>Null for a group such as <c>(?i)</c>, which only sets modes for the rest of the group around it.</summary>
    private Pattern? ReadGroup()
    {
        int open = cursor.Position++;
        Modes outer = _modes;
        bool isPlain = !cursor.TryTake('?');
        string? name = isPlain ? null : TryTakeGroupName();
        if (!isPlain && name is null)
        {
            if (cursor.Rest is ['=' or '!', ..] or ['<', '=' or '!', ..])
                return ReadLook(open);
            RefuseIrregularGroup(open);
            bool hasModes = TryReadModes();
            if (hasModes && cursor.TryTake(')'))
                return null;
            if (!cursor.TryTake(':'))
                throw cursor.Error(
                    open, $"{cursor.Quote(open)} starts no known kind of group", "use (…), (?:…), (?<name>…) or (?i:…)");
        }
        bool captures = name is not null || (isPlain && !_modes.HasFlag(Modes.ExplicitCapture));
        int? slot = captures ? _groups.Open(name) : null;
        int firstSet = _groups.SetCount;
        Pattern body = ReadInside(open, outer);
        return slot is null ? body
            : _lookDepth == 0 ? _groups.Close(body, slot.Value, firstSet, open)
            : throw cursor.Unsupported(open, "a back-reference to a group within look-around", "move the group out of it");
    }

    private LookPattern ReadLook(int open)
    {
        bool isBehind = cursor.TryTake('<');
        bool isNegated = cursor.TakeCodePoint() == '!';
        int references = _groups.ReferenceCount;
        int loops = _loops;
        int behindElsewhere = _behind;
        _behind = 0;
        _lookDepth++;
        Pattern body = ReadInside(open, _modes);
        _lookDepth--;

        bool refers = _groups.ReferenceCount > references;
        if (refers && (isBehind || _loops > loops))
        {
            string form = $"a back-reference in {(isBehind ? "look-behind" : "look-ahead of no bounded length")}";
            throw cursor.Unsupported(open, form, "it could not run in linear time");
        }
        if (isBehind && body.MaxLength > LookPattern.MaxBehind - _behind)
        {
            string help = "bound each repetition, as in x{0,9}";
            throw cursor.Unsupported(open, $"look-behind of more than {LookPattern.MaxBehind} characters", help);
        }
        _behind = Math.Max(behindElsewhere, _behind + (isBehind ? body.MaxLength : 0));
        return new LookPattern(body, isBehind, isNegated) { Refers = refers };
    }

    private Pattern ReadInside(int open, Modes outer)
    {
        cursor.Enter(open);
        Pattern pattern = ReadChoice();
        cursor.Leave();
        _modes = outer;
        if (cursor.TryTake(')'))
            return pattern;
        cursor.Position = open + 1;
        throw cursor.Error(open, "this '(' is never closed", @"write \( for the character itself");
    }

    private string? TryTakeGroupName()
    {
        int from = cursor.Position;
        char close = cursor.Peek() == '<' ? '>' : '\'';
        bool opens = cursor.TryTake('<') || cursor.TryTake('\'');
        if (opens && cursor.TakeWhile(PatternEscapes.IsWordCharacter) is { Length: > 0 } name && cursor.TryTake(close))
            return name;
        cursor.Position = from;
        return null;
    }

    private void RefuseIrregularGroup(int open)
    {
        if (cursor.TryTake('>'))
            throw cursor.Unsupported(open, "an atomic group", "use a plain group: a token never backtracks");
        if (cursor.TryTake('('))
            throw cursor.Unsupported(open, "a conditional", UseRulesHelp);
        if (cursor.TryTake('<') || cursor.TryTake('\''))
        {
            cursor.TakeWhile(PatternEscapes.IsWordCharacter);
            throw cursor.TryTake('-')
                ? cursor.Unsupported(open, "a balancing group", UseRulesHelp)
                : cursor.Error(open, "a group's name must be letters, digits and '_', as in (?<name>…)");
        }
    }

    private bool TryReadModes()
    {
        string letters = cursor.TakeWhile(letter => "imnsxIMNSX+-".Contains(letter));
        bool turnOn = true;
        foreach (char letter in letters)
        {
            Modes mode = ModeOf(letter);
            turnOn = letter == '+' || (turnOn && letter != '-');
            _modes = turnOn ? _modes | mode : _modes & ~mode;
        }
        return letters.Length > 0;
    }

    private void SkipComments()
    {
        bool ignoreBlanks = _modes.HasFlag(Modes.IgnoreBlanks);
        while (true)
        {
            int from = cursor.Position;
            if (cursor.TryTake("(?#"))
            {
                cursor.TakeWhile(character => character != ')');
                if (!cursor.TryTake(')'))
                    throw cursor.Error(from, "this comment is never closed");
            }
            else if (ignoreBlanks && cursor.Peek() == '#')
            {
                cursor.TakeWhile(character => character != '\n');
            }
            else if (ignoreBlanks && cursor.Peek() is ' ' or '\t' or '\n' or '\f' or '\r')
            {
                cursor.Position++;
            }
            else
            {
                return;
            }
        }
    }
}
