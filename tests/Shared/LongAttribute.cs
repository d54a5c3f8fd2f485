using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

namespace Fl.Testing;

/// <summary>A test that takes many seconds. It runs only with FLC_THOROUGH=1, as in CI.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class LongAttribute : NUnitAttribute, IApplyToContext
{
    /// <summary>How many of its cases always run, from the first.</summary>
    public int Except { get; init; }

    public void ApplyToContext(TestExecutionContext context)
    {
        var test = context.CurrentTest;
        var isBrief = Except > 0 && (test.IsSuite || test.Parent!.Tests.IndexOf(test) < Except);
        if (!Effort.IsThorough && !isBrief)
        {
            Assert.Ignore("it is long, and FLC_THOROUGH=1 runs it");
        }
    }
}
