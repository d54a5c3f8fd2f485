using Fl.Runtime.Failures;

namespace Fl.Runtime.Limits;

/// <summary>
/// Measures the depth of recursion. Above <see cref="Mark"/> a call only compares an address. Below it every call is
/// counted, so that endless recursion is stopped by its depth, long before its small frames could fill the stack.
/// </summary>
internal sealed class StackGauge(ResourceGuard guard)
{
    public const int MaxDepth = 16_000_000;
    private const int Shallow = 4 << 20;
    private const int Reserve = 16 << 20;
    private const int SampleEvery = 64;

    // Depths in bytes, ascending, one for every SampleEvery calls that went deeper.
    private uint[] samples = new uint[256];
    private int count;
    private int untilSample;
    private nuint top;
    private nuint size;
    private nuint last;

    public nuint Mark => top - Shallow;

    public nuint Bottom => top - size + Reserve;

    /// <summary>The bytes of stack in use at the last poll.</summary>
    public long Bytes => (long)last;

    public long Size => (long)size;

    public bool IsDeep => last > Shallow;

    public void Start(nuint address, int bytes) => (top, size) = (address, (nuint)bytes);

    public void Record(nuint address)
    {
        var depth = top - address;
        var deeper = depth > last;
        last = depth;
        if (depth > size - Reserve)
        {
            throw TooDeep();
        }
        while (count > 0 && samples[count - 1] > depth)
        {
            count--;
        }
        if (!deeper || --untilSample > 0)
        {
            return;
        }
        untilSample = SampleEvery;

        // A sample stands for calls that are all still running, so it cannot lie close above the one before.
        if (count > 0 && depth - samples[count - 1] < SampleEvery * 16)
        {
            return;
        }
        if (count == samples.Length)
        {
            Array.Resize(ref samples, count * 2);
        }
        samples[count++] = (uint)depth;
        if (count > MaxDepth / SampleEvery)
        {
            throw TooDeep();
        }
    }

    private Failure TooDeep() => guard.Raise(Failure.Limit("the recursion is too deep, and is probably endless", null,
        $"calls that are not tail calls may nest {MaxDepth / 1_000_000} million deep, in {size >> 20} MB of stack"));
}
