using System.Diagnostics;

namespace Strands;

/// <summary>What a parse did. Unlike its result, these figures depend on how the input was cut.</summary>
public sealed class ParseStatistics
{
    internal ParseStatistics()
    {
    }

    /// <summary>The bytes of input, a char counting as two.</summary>
    public long Bytes { get; internal set; }

    /// <summary>The tokens read, without skipped text.</summary>
    public long Tokens { get; internal set; }

    /// <summary>The Earley items and further links made, on all threads and wrong guesses included: the measure of work.</summary>
    public long Items { get; internal set; }

    /// <summary>The chunks that the input came in.</summary>
    public long Chunks { get; internal set; }

    /// <summary>How many times two parses were wound together.</summary>
    public long Winds { get; internal set; }

    /// <summary>The nodes that winding made, which straddle a split.</summary>
    public long StraddlingNodes { get; internal set; }

    /// <summary>The bytes of blind chunks that had to be parsed again from the left: seams, wrong guesses and fallbacks.</summary>
    public long BytesParsedTwice { get; internal set; }

    /// <summary>The memory that the forest holds.</summary>
    public long ForestBytes { get; internal set; }

    /// <summary>
    /// The time spent on blind chunks in order, winding them and parsing the text between their pieces. It is the serial part.
    /// </summary>
    public TimeSpan WindingTime { get; internal set; }

    /// <summary>
    /// The blocks of text that other threads parsed ahead, without knowing what came before. Chunks under 64 KB are not counted.
    /// </summary>
    public long Guesses { get; private set; }

    /// <summary>Those of the <see cref="Guesses"/> that were wrong, or took longer than they saved.</summary>
    public long WastedGuesses { get; private set; }

    /// <summary>The time that threads spent on those, added up.</summary>
    public TimeSpan WastedTime { get; private set; }

    /// <summary>Those of the <see cref="Winds"/> that took over a parse from a guessed context.</summary>
    internal long Legs { get; set; }

    internal void NoteGuess(bool isRight, long ticks)
    {
        Guesses++;
        WastedGuesses += isRight ? 0 : 1;
        WastedTime += Stopwatch.GetElapsedTime(0, isRight ? 0 : ticks);
    }
}
