using System.Numerics;
using Fl.Logic.Formulas;

namespace Fl.Logic.Algebra;

/// <summary>
/// Guesses from simulation whether a word is a polynomial of low degree in the inputs. Give each input to one of d + 1
/// switches that flip it: a polynomial of degree d has an alternating sum of zero over all settings of the switches.
/// </summary>
internal static class WordDegree
{
    private const int Rounds = 2;

    /// <param name="word">Its bits, least significant first.</param>
    public static bool IsAtMost(int degree, GateNetwork network, Wire[] word, RandomBits random)
    {
        ReadOnlySpan<ulong> switches = [0xAAAA_AAAA_AAAA_AAAA, 0xCCCC_CCCC_CCCC_CCCC, 0xF0F0_F0F0_F0F0_F0F0, 0xFF00_FF00_FF00_FF00];
        const ulong OddSettings = 0x6996_6996_6996_6996;
        var settings = 2 << degree;
        var trialMask = (1UL << settings) - 1;
        var values = new ulong[network.Count];
        for (var round = 0; round < Rounds; round++)
        {
            foreach (var input in network.Inputs)
            {
                values[input] = 0;
                for (var shift = 0; shift < 64; shift += settings)
                {
                    values[input] |= ((switches[random.Below(degree + 1)] ^ (0 - (random.Next() & 1))) & trialMask) << shift;
                }
            }
            BitSimulation.Run(network, values);
            for (var shift = 0; shift < 64; shift += settings)
            {
                var carry = 0;
                foreach (var bit in word)
                {
                    var ones = (BitSimulation.Read(values, bit.Code) >> shift) & trialMask;
                    carry += BitOperations.PopCount(ones & OddSettings) - BitOperations.PopCount(ones & ~OddSettings);
                    if ((carry & 1) != 0)
                    {
                        return false;
                    }
                    carry >>= 1;
                }
            }
        }
        return true;
    }
}
