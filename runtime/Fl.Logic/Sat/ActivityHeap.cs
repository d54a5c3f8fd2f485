using System.Runtime.CompilerServices;

namespace Fl.Logic.Sat;

/// <summary>The variables that wait for a decision, with those on top that took part in the latest conflicts (VSIDS).</summary>
internal sealed class ActivityHeap
{
    private const double Decay = 0.93, Ceiling = 1e100;

    private double[] activities = [];
    private int[] heap = [];

    /// <summary>By variable, its place in the heap, or -1.</summary>
    private int[] places = [];
    private double increment = 1;

    public int Count { get; private set; }

    public void Resize(int variables)
    {
        Array.Resize(ref activities, variables);
        Array.Resize(ref heap, variables);
        Array.Resize(ref places, variables);
    }

    public void Introduce(int variable) => (activities[variable], places[variable]) = (0, -1);

    public void Clear()
    {
        while (Count > 0)
        {
            places[heap[--Count]] = -1;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int variable)
    {
        if (places[variable] < 0)
        {
            Rise(variable, Count++);
        }
    }

    public void Age() => increment /= Decay;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Bump(int variable)
    {
        if ((activities[variable] += increment) > Ceiling || increment > Ceiling)
        {
            foreach (ref var activity in activities.AsSpan())
            {
                activity /= Ceiling;
            }
            increment /= Ceiling;
        }
        if (places[variable] >= 0)
        {
            Rise(variable, places[variable]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Pop()
    {
        var (top, sinking) = (heap[0], heap[--Count]);
        var place = 0;
        for (var child = 1; child < Count; child = (2 * place) + 1)
        {
            child += child + 1 < Count && activities[heap[child + 1]] > activities[heap[child]] ? 1 : 0;
            if (activities[heap[child]] <= activities[sinking])
            {
                break;
            }
            Put(heap[child], place);
            place = child;
        }
        Put(sinking, place);
        places[top] = -1;
        return top;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Rise(int variable, int place)
    {
        for (; place > 0 && activities[heap[(place - 1) / 2]] < activities[variable]; place = (place - 1) / 2)
        {
            Put(heap[(place - 1) / 2], place);
        }
        Put(variable, place);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Put(int variable, int place) => (heap[place], places[variable]) = (variable, place);
}
