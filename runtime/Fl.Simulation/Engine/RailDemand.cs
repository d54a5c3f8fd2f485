using Fl.Circuits;

namespace Fl.Simulation.Engine;

[Flags]
internal enum Rails : byte
{
    None = 0,
    High = 1,
    Low = 2,
    Both = High | Low,
}

/// <summary>
/// Finds the And cells of which only one rail is ever read. That is most of a transistor circuit, which asks
/// only whether a path may conduct, or only whether it must. The other rail is left true, which claims nothing.
/// </summary>
internal static class RailDemand
{
    /// <param name="watched">The signals that are read from outside the cone.</param>
    public static void MarkUnread(Cone cone, List<int> watched)
    {
        var (cells, read) = (cone.Cells, new Rails[cone.Count]);
        foreach (var signal in watched)
        {
            read[signal >> 1] = Rails.Both;
        }
        foreach (var delay in cone.Delays)
        {
            read[cells[delay].A >> 1] = Rails.Both;
        }
        for (var loop = 0; loop < cone.LoopStarts.Count; loop++)
        {
            for (var cell = cone.LoopStarts[loop]; cell < cone.LoopEnds[loop]; cell++)
            {
                read[cell] = Rails.Both;
            }
        }
        for (var index = cone.Count - 1; index >= 0; index--)
        {
            ref var cell = ref cells[index];
            var wanted = cell.Operation == Operation.And ? read[index] : cell.Operation == Operation.Rails ? Rails.High : Rails.Both;
            var swapped = wanted is Rails.High or Rails.Low ? wanted ^ Rails.Both : wanted;
            for (var operand = cell.Arity - 1; operand >= 0; operand--)
            {
                var signal = cell[operand];
                read[signal >> 1] |= (signal & 1) == 0 ? wanted : swapped;
            }
            if (cell.Operation == Operation.And)
            {
                cell.Unread = wanted ^ Rails.Both;
            }
        }
    }
}
