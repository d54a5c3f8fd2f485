namespace Fl.Compiler.Tests.Random;

public class RandomProgramTests
{
    [Test]
    public void Results_failures_and_the_order_of_effects_agree_with_a_naive_evaluator()
    {
        var (count, failures) = (Effort.Runs("FLC_RANDOM_PROGRAMS", 200), 0);
        Parallel.For(0, count, seed =>
        {
            var (text, wanted, failure) = ShortProgram(seed);
            Interlocked.Add(ref failures, failure is null ? 0 : 1);
            foreach (var optimise in (bool[])[true, false])
            {
                var engine = ((string[])["AUTO", "BDD", "SAT"])[(seed + (optimise ? 0 : 1)) % 3];
                var (output, messages) = Spec.Run(text, optimise, new() { Settings = new Runtime.Settings().With("ENGINE", engine) });
                var context = $"seed {seed}, optimiser {optimise}, {engine}:\n{text}\n{messages}";
                Assert.That(output, Is.EqualTo(wanted), context);
                Assert.That(messages.Split('\n')[0], failure is null ? Is.Empty : failure == NaiveValues.Unmergeable ? Does.Contain(failure) : Does.EndWith("error: " + failure), context);
            }
        });
        Assert.That(failures, Is.InRange(count / 50, count / 2));
    }

    private static (string, string, string?) ShortProgram(int seed)
    {
        try
        {
            return new RandomProgram(seed).Make();
        }
        catch (TimeoutException)
        {
            return ShortProgram(seed + 1_000_000);
        }
    }
}
