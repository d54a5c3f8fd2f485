using Fl.Bdd.Storage;

namespace Fl.Bdd.Algorithms;

/// <summary>
/// The Minato-Morreale sum of products, a product at a time. Each step covers a function that lies between a lower and
/// an upper bound: first what needs the top variable true, then what needs it false, then what needs neither.
/// </summary>
internal static class IrredundantCover
{
    public static IEnumerable<(uint Level, bool Value)[]> Products(NodeTable table, Operations operations, uint f)
    {
        var literals = new List<(uint Level, bool Value)>();
        var pending = new Stack<Interval>([new Interval(f, f)]);
        uint covered = 0;
        while (pending.TryPeek(out var step))
        {
            if (step.Lower == 0 || step.Upper == 1)
            {
                pending.Pop();
                covered = step.Lower == 0 ? 0u : 1u;
                if (covered == 1)
                {
                    yield return [.. literals];
                }
                continue;
            }
            var level = Math.Min(table.LevelOf(step.Lower), table.LevelOf(step.Upper));
            table.Split(step.Lower, level, out var lower0, out var lower1);
            table.Split(step.Upper, level, out var upper0, out var upper1);
            switch (step.PartsDone++)
            {
                case 0:
                    literals.Add((level, true));
                    pending.Push(new Interval(operations.And(lower1, upper0 ^ 1), upper1));
                    break;
                case 1:
                    step.High = covered;
                    literals[^1] = (level, false);
                    pending.Push(new Interval(operations.And(lower0, upper1 ^ 1), upper0));
                    break;
                case 2:
                    step.Low = covered;
                    literals.RemoveAt(literals.Count - 1);
                    var rest = operations.Or(operations.And(lower0, step.Low ^ 1), operations.And(lower1, step.High ^ 1));
                    pending.Push(new Interval(rest, rest == 0 ? 0 : operations.And(upper0, upper1)));
                    break;
                default:
                    covered = table.Make(level, operations.Or(step.Low, covered), operations.Or(step.High, covered));
                    pending.Pop();
                    break;
            }
        }
    }

    private sealed record Interval(uint Lower, uint Upper)
    {
        public int PartsDone { get; set; }

        public uint Low { get; set; }

        public uint High { get; set; }
    }
}
