using System.Globalization;

namespace Strands.Cli;

/// <summary>The text of <c>--stats</c>.</summary>
internal static class StatisticsReport
{
    public static string Of(string name, ParseStatistics statistics, TimeSpan time)
    {
        long bytesPerSecond = (long)(statistics.Bytes / Math.Max(time.TotalSeconds, 1e-6));
        double percentTwice = 100.0 * statistics.BytesParsedTwice / Math.Max(statistics.Bytes, 1);
        return string.Create(CultureInfo.InvariantCulture, $"""
            {DisplayText.Visible(name)}: statistics
              bytes               {statistics.Bytes}
              time                {time.TotalMilliseconds:0.0} ms
              rate                {Sizes.Show(bytesPerSecond)}/s
              tokens              {statistics.Tokens}
              items               {statistics.Items}
              chunks              {statistics.Chunks}
              winds               {statistics.Winds}
              straddling nodes    {statistics.StraddlingNodes}
              bytes parsed twice  {statistics.BytesParsedTwice} ({percentTwice:0.00}%)
              winding time        {statistics.WindingTime.TotalMilliseconds:0.0} ms
              forest size         {Sizes.Show(statistics.ForestBytes)}
            """) + (statistics.Guesses == 0 ? "" : string.Create(CultureInfo.InvariantCulture, $"""

              guesses             {statistics.Guesses}
              wasted guesses      {statistics.WastedGuesses}, which took {statistics.WastedTime.TotalMilliseconds:0.0} ms
            """));
    }
}
