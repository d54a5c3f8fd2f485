using Fl.Runtime;
using NUnit.Framework;

namespace Samples;

[Parallelizable(ParallelScope.All)]
public class ParityTests
{
    [Test]
    public void TheCircuitIsProved() => Assert.That(Prove("parity.blif").Verdict, Is.EqualTo(Verdict.Passed));

    [Test]
    public void ThePlantedBugIsFound()
    {
        var check = Prove("buggy.blif").Checks.Single();
        Assert.That((check.Passed, check.Node, check.Time), Is.EqualTo((false, "odd", 0L)));
        Assert.That(check.Counterexample["a"] && check.Counterexample["b"], check.Report);
    }

    private static RunResult Prove(string circuit)
    {
        using var session = new Session(new SessionOptions { SearchFolders = [AppContext.BaseDirectory], Arguments = [circuit] });
        return new Parity(session).Run();
    }
}
