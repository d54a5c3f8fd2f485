using System.Buffers.Text;

namespace Fl.Circuits;

/// <summary>Reads .ntk, whose commands end at a semicolon and take no notice of lines.</summary>
internal sealed class NtkReader(NetlistFile file)
{
    /// <summary>A comment of ours that gives the ratio, and lets the /r attributes decide fights.</summary>
    public const string RatioComment = "flc-ratio";

    private readonly Module module = new(file.Stem, file[0]) { Switches = new SwitchNetlist { IsExplicit = true } };
    private readonly LineScanner line = new(file, LineSyntax.Plain);
    private int word;

    private SwitchNetlist Switches => module.Switches!;

    private ReadOnlySpan<byte> Word => line.Count > 0 ? line[word]
        : throw file[file.Bytes.Span.TrimEnd(" \t\n"u8).Length].Error("the file ends before the . that ends the circuit", "it may have been cut short");

    public static Design Read(NetlistFile file) => new NtkReader(file).ReadCommands();

    private Design ReadCommands()
    {
        for (line.Next(); Word[0] != '.';)
        {
            switch ((char)Word[0])
            {
                case '|':
                    ReadComment();
                    break;
                case 'i' or '+' or '-' or 's' or 'S' when Word.Length == 1:
                    ReadNode((char)Take()[0]);
                    break;
                case 'n' or 'p' or 'd':
                    ReadTransistor();
                    break;
                case 'v' when Word.Length == 1:
                    // A vector only groups nodes for display.
                    Take();
                    for (Take(); !TakeIf(";"u8);)
                    {
                        Reference();
                    }
                    break;
                default:
                    throw line.Error(word, "expected a command: one of i + - s S n p d v | or the final .");
            }
        }
        return Design.Of(module);
    }

    private ReadOnlySpan<byte> Take()
    {
        var taken = Word;
        if (++word == line.Count)
        {
            word = 0;
            line.Next();
        }
        return taken;
    }

    private bool TakeIf(ReadOnlySpan<byte> expected) => Word.SequenceEqual(expected) && !Take().IsEmpty;

    private void End()
    {
        if (!TakeIf(";"u8))
        {
            throw line.Error(word, "expected ; with a space before it");
        }
    }

    private void ReadComment()
    {
        var start = line.Offset(word);
        if (line.Is(word + 1, RatioComment))
        {
            Switches.Ratio = line.Number(word + 2, "the ratio") is >= Conductances.LeastRatio - 1e-6 and <= Conductances.GreatestRatio and var ratio
                ? (float)ratio
                : throw line.Error(word + 2, $"the ratio must be from {Conductances.LeastRatio} to {Conductances.GreatestRatio:N0}");
        }
        var length = file.Bytes.Span[start..].IndexOf((byte)';');
        line.MoveTo(length >= 0 ? start + length + 1 : throw line.Error(word, "this comment has no ; to end it"));
        word = 0;
        line.Next();
    }

    private void ReadNode(char kind)
    {
        var (node, offset) = (new Node(module.Builder.NodeCount), line.Offset(word));
        int? size = kind is 's' or 'S' ? Whole("the node's size", 0) : null;
        var named = module.Builder.Names.Count;
        for (; Word is not ([(byte)';'] or [(byte)'#', >= (byte)'0' and <= (byte)'9', ..]); Take())
        {
            if (Word[^1] == ';' || module.Builder.Names.Find(Word) >= 0)
            {
                throw line.Error(word, Word[^1] == ';' ? "expected a space before the ;" : "another node has this name");
            }
            module.Builder.Names.GetOrAdd(Word, node.Index == module.Builder.NodeCount ? module.Net(Word, offset).Index : node.Index);
        }
        if (node.Index == module.Builder.NodeCount)
        {
            module.Net($"#{node.Index + 1}", offset);
        }
        if (Word[0] == '#' && line.Place(word) is var place && Reference() != node)
        {
            throw place.Error($"this is node #{node.Index + 1}");
        }
        End();
        var isPort = Attribute('p') is not (null or 0);
        Switches.Roles.Add(new(node, kind switch { 'i' => Role.Input, '+' => Role.Power, '-' => Role.Ground, _ => isPort ? Role.Port : Role.Storage }));
        if (size is { } stated)
        {
            Switches.Sizes.Add(new(node, stated));
        }
        if (kind is 'i' or 'S' or '+' or '-' || isPort)
        {
            module.Ports.Add(new CellPort(module.Builder.Names.StringAt(named), Direction.Both, node));
        }
    }

    private void ReadTransistor()
    {
        // The letters for the delay and the direction may be joined to the type, or stand apart.
        var (channel, conduction) = (Word[0] == 'n' ? Channel.N : Word[0] == 'p' ? Channel.P : Channel.Depletion, Conduction.Usual);
        for (var skip = 1; skip == 1 || Word[0] is (byte)'U' or (byte)'Z' or (byte)'<' or (byte)'>'; skip = 0, Take())
        {
            foreach (var letter in Word[skip..])
            {
                conduction |= (char)letter switch
                {
                    'U' => Conduction.Usual,
                    'Z' => Conduction.ZeroDelay,
                    '>' => Conduction.OnlyToDrain,
                    '<' => Conduction.OnlyToSource,
                    _ => throw line.Error(word, "expected n, p or d, then U or Z for the delay, then > or < for the direction"),
                };
            }
        }
        var strength = (short)Whole("the strength", 1);
        var (gate, source, drain) = (Reference(), Reference(), Reference());
        End();
        var conductance = Attribute('r') is > 0 and { } kilohms && Switches.Ratio is not null
            ? Conductances.Clamp(Conductances.OhmsPerSquare / 1000.0 / kilohms)
            : 0;
        Switches.Transistors.Add(new Transistor(gate, source, drain, conductance, strength, channel, conduction));
    }

    /// <summary>Reads the attribute list, if one follows, and gives one attribute's number.</summary>
    private double? Attribute(char wanted)
    {
        double? found = null;
        if (Word[0] == '/')
        {
            for (; Word is [(byte)'/', var letter]; Take())
            {
                Take();
                found = letter == wanted ? line.Number(word, "the attribute's value") : found;
            }
            End();
        }
        return found;
    }

    private int Whole(string what, int least)
    {
        _ = Word;
        var value = line.Integer(word, what, least, Transistor.GreatestStrength);
        Take();
        return value;
    }

    private Node Reference()
    {
        if (Word[0] != '#' || !Utf8Parser.TryParse(Word[1..], out int number, out var used) || used != Word.Length - 1)
        {
            throw line.Error(word, "expected a node's number, such as #3, with a space after it");
        }
        if (number < 1 || number > module.Builder.NodeCount)
        {
            throw line.Error(word, $"only the nodes #1 to #{module.Builder.NodeCount} are defined so far");
        }
        Take();
        return new Node(number - 1);
    }
}
