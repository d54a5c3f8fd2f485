using NUnit.Framework.Interfaces;
using NUnit.Framework.Internal;

namespace Fl.Testing;

/// <summary>A test that takes many seconds and has no brief form. It runs only with FLC_THOROUGH=1, as in CI.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class LongAttribute : NUnitAttribute, IApplyToContext
{
    public void ApplyToContext(TestExecutionContext context)
    {
        if (!Effort.IsThorough)
        {
            Assert.Ignore("it is long, and FLC_THOROUGH=1 runs it");
        }
    }
}
