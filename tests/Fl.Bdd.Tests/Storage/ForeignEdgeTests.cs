using System.Reflection;

namespace Fl.Bdd.Tests;

public class ForeignEdgeTests
{
    private static IEnumerable<MethodInfo> TakingEdges => typeof(BddManager).GetMethods()
        .Where(method => method.GetParameters().Any(parameter => parameter.ParameterType == typeof(Edge)));

    // The two managers are built alike, so the foreign edge's number is a valid one here too.
    [TestCaseSource(nameof(TakingEdges))]
    public void EachOperandOfEachMethodIsChecked(MethodInfo method)
    {
        using BddManager own = new(new BddOptions()), other = new(new BddOptions());
        var (good, foreign) = (own.Literal(own.NewVariable()), other.Literal(other.NewVariable()));
        object?[] samples = [good, 5, true, new[] { new Variable(0) }, new[] { (new Variable(0), good) }, (Variable _) => true];
        var parameters = method.GetParameters();
        var valid = Array.ConvertAll(parameters, parameter => Array.Find(samples, parameter.ParameterType.IsInstanceOfType));
        void Call(object?[] arguments) => method.Invoke(own, BindingFlags.DoNotWrapExceptions, null, arguments, null);
        foreach (var parameter in parameters.Where(parameter => parameter.ParameterType == typeof(Edge)))
        {
            object?[] arguments = [.. valid];
            arguments[parameter.Position] = foreign;
            Assert.That(() => Call(arguments), Throws.ArgumentException.With.Message.Contains("another BddManager"), parameter.Name);
        }
        Call(valid);
    }

    [Test]
    public void EveryResultKeepsItsManagerAlsoThroughACollection()
    {
        using BddManager own = new(new BddOptions()), other = new(new BddOptions());
        var (a, b) = (other.Literal(other.NewVariable()), other.Literal(other.NewVariable()));
        var (both, variable) = (other.And(a, b), own.NewVariable());
        other.TryAnd(a, b, 5, out var tried);
        Edge[] results =
        [
            a.Not(), both, tried, other.Or(a, b), other.Xor(a, b), other.Ite(a, b, a), other.Cube([variable]), other.Exists(both, a),
            other.Expand(both).High, other.Substitute(both, [(variable, Edge.True)]), other.IteAtSafePoint(a, b, a),
        ];
        other.AddRoots(new Held(results));
        other.Collect();
        var good = own.Literal(variable);
        foreach (var foreign in results)
        {
            Action[] uses = [() => own.Size([good, foreign]), () => own.Support([foreign]), () => own.Substitute(good, [(variable, foreign)])];
            Array.ForEach(uses, use => Assert.That(use, Throws.ArgumentException.With.Message.Contains("another BddManager")));
        }
        Assert.That(own.And(good, other.Or(results[0], results[0].Not())), Is.EqualTo(good), "a constant belongs to every manager");
    }

    [Test]
    public void AForeignRootAndAnEdgeThatWasCollectedAreRefused()
    {
        using BddManager own = new(new BddOptions()), other = new(new BddOptions());
        var (lost, roots) = (own.Literal(own.NewVariable()), new Held([other.Literal(other.NewVariable())]));
        own.AddRoots(roots);
        Assert.That(own.Collect, Throws.InvalidOperationException.With.Message.Contains("another manager"));
        own.RemoveRoots(roots);
        own.Collect();
        Assert.That(() => own.Xor(lost, Edge.True), Throws.ArgumentException.With.Message.Contains("safe point"));
    }

    private sealed class Held(Edge[] edges) : IBddRoots
    {
        public void VisitRoots(RootVisitor visitor) => visitor.Visit(edges);
    }
}
