using Fl.Runtime;
using Samples;

using var session = new Session(new SessionOptions { SearchFolders = [AppContext.BaseDirectory], MemoryLimit = 256 << 20 });
var spec = new Parity(session);

// FL functions are methods, and FL's Booleans are BDDs.
var (x, y) = (session.Variable("x"), session.Variable("y"));
Console.WriteLine($"parity of x, y and 1: {spec.OddCount([x, y, true])}");
Console.WriteLine($"the buggy circuit is right when {spec.ComputesParity(session.LoadCircuit("buggy.blif"))}");

// The spec's own statements give results, not text.
var result = spec.Run();
foreach (var check in result.Checks)
{
    Console.WriteLine($"{check.Name}: {(check.Passed ? "proved" : "refuted")}");
}
return result.Verdict == Verdict.Passed ? 0 : 1;
