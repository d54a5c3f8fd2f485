using System.Globalization;
using System.Text;

namespace Fl.Circuits;

/// <summary>Reads .sim as the Voss guide gives it and as Magic's ext2sim writes it, with the aliases of the .al file beside it.</summary>
internal sealed class SimReader(Module module, Loader loader)
{
    private const string Prefix = "Sim:";

    private readonly SwitchNetlist switches = module.Switches!;
    private readonly Spice.SpiceModels models = new(loader);
    private double micronsPerUnit = 1;

    public static Design Read(NetlistFile file, Loader loader)
    {
        var module = new Module(file.Stem, file[0], (file.Bytes.Length / 100) + 8) { InfersPorts = true, Switches = new SwitchNetlist() };
        var reader = new SimReader(module, loader);
        reader.ReadFile(file);
        var aliases = Path.ChangeExtension(NetlistFile.WithoutGzip(file.Path), ".al");
        if (loader.Exists(aliases) || loader.Exists(aliases = Path.ChangeExtension(aliases, ".AL")))
        {
            reader.ReadFile(NetlistFile.Read(aliases));
        }
        return module.Switches.Transistors.Count > 0 ? Design.Of(module) : throw file[0].Error("this file has no transistors");
    }

    private void ReadFile(NetlistFile file)
    {
        var outer = micronsPerUnit;
        ReadUnits(file);
        var line = new LineScanner(file, LineSyntax.BarLines | LineSyntax.DoubleQuotes);
        for (var count = 0; line.Next(); count++)
        {
            if ((count & 0xFFFF) == 0)
            {
                loader.Context.Cancellation.ThrowIfCancellationRequested();
            }
            ReadLine(line);
        }
        micronsPerUnit = outer;
    }

    private void ReadUnits(NetlistFile file)
    {
        var text = file.Bytes.Span.TrimStart(" \t\n"u8);
        var first = Encoding.UTF8.GetString(text[..(text.IndexOf((byte)'\n') is >= 0 and var end ? end : text.Length)]);
        if (first.StartsWith('|') && first[1..].Split([' ', '\t', ':'], StringSplitOptions.RemoveEmptyEntries) is ["units", var scale, ..])
        {
            micronsPerUnit = double.TryParse(scale, CultureInfo.InvariantCulture, out var units) && units > 0 && double.IsFinite(units)
                ? units / 100
                : throw file[file.Bytes.Length - text.Length].Error("expected the units, a number of centimicrons above 0");
        }
    }

    private void ReadLine(LineScanner line)
    {
        switch (line[0] is [var key] ? (char)key : '\0')
        {
            case 'n' or 'e' or 'p' or 'd':
                ReadTransistor(line);
                break;
            case 'C' or 'c':
                line.Expect(4, 4, "C NODE NODE FEMTOFARADS");
                var capacitance = (float)Math.Clamp(line.Number(3, "the capacitance"), 0, 1e12);
                switches.Capacitances.AddRange(new(Net(line, 1), capacitance), new(Net(line, 2), capacitance));
                break;
            case 'r':
                line.Expect(4, 4, "r NODE NODE OHMS");
                var (one, other, ohms) = (Net(line, 1), Net(line, 2), line.Number(3, "the resistance"));
                switches.AddResistor(one, other, ohms >= 0 ? ohms : throw line.Error(3, "a resistance cannot be negative"));
                break;
            case 'R' or 'N':
                // A node's own resistance, area and perimeter bear only on analogue timing.
                line.Expect(3, line[0][0] == 'R' ? 3 : int.MaxValue, line[0][0] == 'R' ? "R NODE OHMS" : "N NODE AREA PERIMETER ...");
                line.Number(2, "a size");
                break;
            case 'A':
                line.Expect(3, 3, "A NODE ATTRIBUTES");
                ReadNodeAttributes(line, Net(line, 1));
                break;
            case '=':
                line.Expect(3, int.MaxValue, "= NODE ALIAS");
                for (var word = 2; word < line.Count; word++)
                {
                    switches.Shorts.Add(new(Net(line, 1), Net(line, word)));
                }
                break;
            case '@':
                line.Expect(2, 2, "@ FILE");
                loader.Include(line.String(1).Trim('"'), line.Place(1), ReadFile);
                break;
            case 'x':
                ReadDevice(line);
                break;
            default:
                throw line.Error(0, "expected a line that begins with one of n p e d r C R N A = @ |");
        }
    }

    private Node Net(LineScanner line, int word) => line[word].Trim((byte)'"') is { IsEmpty: false } name
        ? module.Net(name, line.File == module.Place.File ? line.Offset(word) : -1)
        : throw line.Error(word, "a name cannot be empty");

    // Magic writes a transistor that the process defines as a subcircuit: gate, source, drain, bulk, settings and the model.
    private void ReadDevice(LineScanner line)
    {
        var settings = Enumerable.Range(1, Math.Max(0, line.Count - 2)).Where(word => line[word].Contains((byte)'=')).ToList();
        var (device, nets) = (models.Find(line.String(line.Count - 1)), settings.Count > 0 ? settings[0] - 1 : line.Count - 2);
        if (nets is not (3 or 4) || nets + settings.Count != line.Count - 2 || device is not (Spice.Device.Nmos or Spice.Device.Pmos))
        {
            throw line.Error(0, "an x line is a subcircuit whose behaviour is outside this file",
                "if it is a transistor, name its model with -nmos or -pmos; or else extract the layout flat, or as SPICE");
        }
        double? Size(string key) => settings.Select(line.String).LastOrDefault(word => word.StartsWith(key, StringComparison.Ordinal)) is not { } stated ? null
            : double.TryParse(stated.AsSpan(key.Length), CultureInfo.InvariantCulture, out var size) && size is > 0 and < 1e12 ? size * micronsPerUnit
            : throw line.Error(settings[0], $"{stated} must give a number above 0");
        var channel = device == Spice.Device.Pmos ? Channel.P : Channel.N;
        var transistor = new Transistor(Net(line, 1), Net(line, 2), Net(line, 3), 0, Transistor.UsualStrength, channel, Conduction.Usual);
        if ((Size("w="), Size("l=")) is ({ } width, { } length))
        {
            switches.Add(transistor, width, length);
        }
        else
        {
            switches.Transistors.Add(transistor);
        }
    }

    private void ReadTransistor(LineScanner line)
    {
        var plain = line.Count;
        while (plain > 4 && line[plain - 1] is [(byte)'g' or (byte)'s' or (byte)'d', (byte)'=', ..])
        {
            plain--;
        }
        if (plain is not (4 or 6 or 8))
        {
            throw line.Error(Math.Min(plain, 8), "expected TYPE GATE SOURCE DRAIN LENGTH WIDTH [X Y] [g=... s=... d=...]");
        }
        var channel = line[0][0] == 'p' ? Channel.P : line[0][0] == 'd' ? Channel.Depletion : Channel.N;
        var strength = channel == Channel.Depletion && plain == 4 ? (short)1 : Transistor.UsualStrength;
        var transistor = new Transistor(Net(line, 1), Net(line, 2), Net(line, 3), 0, strength, channel, Conduction.Usual);
        for (var word = 6; word < plain; word++)
        {
            line.Number(word, "the position");
        }
        for (var word = plain; word < line.Count; word++)
        {
            transistor = line[word].IndexOf((byte)':') < 0 ? transistor : Annotate(line, word, transistor);
        }
        if (plain == 4)
        {
            switches.Transistors.Add(transistor);
            return;
        }
        double Length(int word, string what) =>
            line.Number(word, what) is > 0 and < 1e12 and var length ? length * micronsPerUnit : throw line.Error(word, $"{what} must be above 0");
        switches.Add(transistor, Length(5, "the width"), Length(4, "the length"));
    }

    private static Transistor Annotate(LineScanner line, int word, Transistor transistor)
    {
        var end = (char)line[word][0];
        foreach (var (name, value) in Attributes(line.String(word)[2..]))
        {
            transistor = (name, end) switch
            {
                ("strength", _) => transistor with { Strength = (short)Whole(line, word, value, least: 1) },
                ("zerodelay", _) => transistor with { Conduction = transistor.Conduction | Conduction.ZeroDelay },
                ("in", 's') or ("out", 'd') => transistor with { Conduction = transistor.Conduction | Conduction.OnlyToDrain },
                ("in", 'd') or ("out", 's') => transistor with { Conduction = transistor.Conduction | Conduction.OnlyToSource },
                _ => throw line.Error(word, "expected Sim:Strength=N or Sim:ZeroDelay, or on a source or drain, Sim:In or Sim:Out"),
            };
        }
        return transistor;
    }

    private void ReadNodeAttributes(LineScanner line, Node node)
    {
        foreach (var (name, value) in Attributes(line.String(2)))
        {
            if (name == "size")
            {
                switches.Sizes.Add(new(node, Whole(line, 2, value, least: 0)));
                continue;
            }
            switches.Roles.Add(new(node, name switch
            {
                "in" or "input" => Role.Input,
                "port" => Role.Port,
                "power" or "vdd" => Role.Power,
                "ground" or "gnd" => Role.Ground,
                "visible" or "out" => Role.Storage,
                _ => throw line.Error(2, "expected Sim:Size=N, Sim:Input, Sim:Port, Sim:Power, Sim:Ground or Sim:Visible"),
            }));
        }
    }

    // Attributes without our prefix are for other tools.
    private static IEnumerable<(string Name, string Value)> Attributes(string list) => list.Split(',').Select(item => item.Trim('"'))
        .Where(item => item.StartsWith(Prefix, StringComparison.OrdinalIgnoreCase))
        .Select(item => item[Prefix.Length..].ToLowerInvariant().Split('=', 2)).Select(parts => (parts[0], parts[^1]));

    private static int Whole(LineScanner line, int word, string text, int least) =>
        int.TryParse(text, CultureInfo.InvariantCulture, out var value) && value >= least && value <= Transistor.GreatestStrength
            ? value
            : throw line.Error(word, $"expected a whole number from {least} to {Transistor.GreatestStrength} after the =");
}
