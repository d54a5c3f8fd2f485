namespace Fl.Circuits;

/// <summary>
/// Finds the pairs that a tie cell is made of: one node can only be pulled up, the other only down, and each turns on the
/// other's transistor. While both are off, only leakage flows, and that too goes one way, so the pair has one steady state.
/// </summary>
internal static class TiedNodes
{
    /// <summary>The value that a storage node is tied to, if it is one of such a pair.</summary>
    public static bool? ValueOf(Node node, ChannelGraph channels, Role[] roles)
    {
        if (roles[node.Index] != Role.Storage || OnlyPull(node, channels, roles) is not { } value)
        {
            return null;
        }
        foreach (var index in channels.At(node))
        {
            var partner = channels.Transistors[index].Gate;
            if (roles[partner.Index] <= Role.Port && OnlyPull(partner, channels, roles) == !value && IsGatedBy(partner, node, channels))
            {
                return value;
            }
        }
        return null;
    }

    private static bool? OnlyPull(Node node, ChannelGraph channels, Role[] roles)
    {
        bool? only = null;
        foreach (var index in channels.At(node))
        {
            var transistor = channels.Transistors[index];
            if (transistor.Pull(roles[transistor.Across(node).Index]) is not { } value || only == !value)
            {
                return null;
            }
            only = value;
        }
        return only;
    }

    private static bool IsGatedBy(Node node, Node gate, ChannelGraph channels) =>
        Array.Exists(channels.At(node).ToArray(), index => channels.Transistors[index].Gate == gate);
}
