namespace Fl.Compiler.Tests.Random;

public class RandomProgramTests
{
    [Test]
    public void Results_failures_and_the_order_of_effects_agree_with_a_naive_evaluator()
    {
        var (count, failures) = (int.Parse(Environment.GetEnvironmentVariable("FLC_RANDOM_PROGRAMS") ?? "250"), 0);
        Parallel.For(0, count, seed =>
        {
            var (text, wanted, failure) = new RandomProgram(seed).Make();
            Interlocked.Add(ref failures, failure is null ? 0 : 1);
            foreach (var optimise in (bool[])[true, false])
            {
                var (output, messages) = Spec.Run(text, optimise);
                var context = $"seed {seed}, optimiser {optimise}:\n{text}\n{messages}";
                Assert.That(output, Is.EqualTo(wanted), context);
                Assert.That(messages.Split('\n')[0], failure is null ? Is.Empty : failure == NaiveValues.Unmergeable ? Does.Contain(failure) : Does.EndWith("error: " + failure), context);
            }
        });
        Assert.That(failures, Is.InRange(count / 50, count / 2));
    }
}
