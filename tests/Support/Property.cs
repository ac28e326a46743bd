using CsCheck;

namespace Strands.Tests;

/// <summary>Runs a property on a fixed sequence of CsCheck samples, so that every run of the tests sees the same cases.</summary>
internal static class Property
{
    public static void Holds<T>(Gen<T> cases, int count, Action<T> assert)
    {
        for (int i = 0; i < count * Effort.Scale; i++)
        {
            // CsCheck seeds only the first case of a sample, so each case is a sample of its own.
            string seed = new PCG(1, 0x9E3779B97F4A7C15UL * (ulong)(i + 1)).ToString();
            cases.Sample(assert, seed: seed, iter: 1, threads: 1);
        }
    }
}
