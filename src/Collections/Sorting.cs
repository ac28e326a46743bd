namespace Strands;

internal static class Sorting
{
    /// <summary>Sorts some numbers, moves one of each to the front, and gives how many those are.</summary>
    public static int SortDistinct(Span<int> numbers)
    {
        numbers.Sort();
        int distinct = 0;
        foreach (int number in numbers)
        {
            if (distinct == 0 || numbers[distinct - 1] != number)
                numbers[distinct++] = number;
        }
        return distinct;
    }
}
