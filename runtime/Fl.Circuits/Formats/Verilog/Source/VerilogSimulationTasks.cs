namespace Fl.Circuits.Verilog;

/// <summary>Drops the tasks that only talk to a simulator. One that stops elaboration or an initial block stays, since it checks parameters.</summary>
internal static class VerilogSimulationTasks
{
    public static void Drop(VerilogTokens text)
    {
        var procedureEnd = 0;
        for (var at = 0; at < text.Count; at++)
        {
            switch (text[at])
            {
                case "always" or "always_comb" or "always_ff" or "always_latch":
                    procedureEnd = text.EndOfStatement(at + 1);
                    break;
                case "function" or "task":
                    procedureEnd = text.Find(at + 1, "end" + text[at], "function", "task", "endmodule");
                    break;
                case "final" when text.StartsStatement(at) && text[at + 1] is "begin" or "if" or ['$', ..]:
                    text.Replace(at, text.EndOfStatement(at + 1), "");
                    at = Math.Max(at, text.EndOfStatement(at + 1) - 1);
                    break;
                case ['$', ..] task when OnlyTalks(task) || (at < procedureEnd && task is "$error" or "$fatal" or "$finish" or "$stop"):
                    var end = text[at + 1] == "(" ? text.Skip(at + 1) : at + 1;
                    if (text[end] == ";" && !text.IsReplaced(at))
                    {
                        text.Replace(at, end, "");
                    }
                    break;
                case "`celldefine" or "`endcelldefine":
                    text.Replace(at, at + 1, "");
                    break;
            }
        }
    }

    private static bool OnlyTalks(string task) => task is "$info" or "$warning" or "$fclose" or "$fflush" or "$timeformat" or "$printtimescale"
        || Array.Exists(
            ["$display", "$write", "$strobe", "$monitor", "$fdisplay", "$fwrite", "$fstrobe", "$fmonitor", "$dump", "$assert"],
            start => task.StartsWith(start, StringComparison.Ordinal));
}
