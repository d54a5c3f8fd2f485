using System.Text;

namespace Fl.Circuits.Spice;

/// <summary>A run of device cards in one file: the offsets of its first card and its last.</summary>
internal sealed record Stretch(NetlistFile File, int Start)
{
    public int Last { get; set; }
}

/// <summary>A .subckt, or the cards outside every one. Its devices are read when its parameters are known.</summary>
internal sealed record Subcircuit(string Name, Place Place, List<Word> Ports, List<Setting> Parameters)
{
    public List<Stretch> Cards { get; } = [];

    /// <summary>The names that comments give its numbered nets, once they have been read.</summary>
    public Dictionary<string, List<string>>? Labels { get; set; }

    public Dictionary<string, Direction> Directions { get; } = new(StringComparer.OrdinalIgnoreCase);
}

/// <summary>The first pass over a SPICE or CDL netlist and its includes: all that a card may refer to, wherever it stands.</summary>
internal sealed class SpiceDeck
{
    // Analyses, output and starting voltages say nothing of what the circuit is.
    private static readonly HashSet<string> Ignored =
    [
        ".tran", ".op", ".dc", ".ac", ".noise", ".tf", ".four", ".sens", ".print", ".plot", ".probe", ".save", ".meas", ".measure",
        ".temp", ".title", ".ic", ".nodeset", ".width", ".protect", ".unprotect", ".prot", ".unprot", ".backanno", ".func", ".csparam",
        ".pz", ".disto", ".pss", ".sp",
    ];

    private readonly Loader loader;
    private readonly Stack<Subcircuit> open = [];
    private readonly Dictionary<string, Subcircuit?> inAnyCase = new(StringComparer.OrdinalIgnoreCase);

    public SpiceDeck(NetlistFile file, Loader loader)
    {
        this.loader = loader;
        (Models, Dialect) = (new SpiceModels(loader), new SpiceDialect(loader));
        Scope = new SpiceScope(Dialect, null);
        open.Push(Outside = new Subcircuit(file.Stem, file[0], [], []) { Labels = [] });
        var title = SpiceTitle.Length(file);
        Scan(file, title, null);
        if (open.Count > 1)
        {
            throw open.Peek().Place.Error($"the file ends before the .ends of \"{open.Peek().Name}\"", "it may have been cut short");
        }
        Outside.Parameters.ForEach(Scope.Define);
        Models.Settle(Scope);
        if (title > 0 && SpiceTitle.IsCard(Encoding.UTF8.GetString(file.Bytes.Span[..title]), this))
        {
            Outside.Cards.Insert(0, new Stretch(file, 0));
        }
    }

    public Subcircuit Outside { get; }

    public Dictionary<string, Subcircuit> Subcircuits { get; } = [];

    /// <summary>The spelling of each net that is declared global.</summary>
    public HashSet<string> Globals { get; } = new(StringComparer.OrdinalIgnoreCase) { "0", "gnd" };

    /// <summary>The first spelling of each net that is global only by the ! that ends its name.</summary>
    public HashSet<string> MarkedGlobals { get; } = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>The *.CONNECT and *.J cards outside every subcircuit, which belong to whichever is the main one.</summary>
    public List<Stretch> Joins { get; } = [];

    public SpiceModels Models { get; }

    public SpiceDialect Dialect { get; }

    public SpiceScope Scope { get; }

    /// <summary>A name may be in any case, unless subcircuits differ only in that.</summary>
    public Subcircuit? Find(string name) => Subcircuits.GetValueOrDefault(name) ?? inAnyCase.GetValueOrDefault(name);

    private void Scan(NetlistFile file, int start, string? section)
    {
        var line = new LineScanner(file, SpiceCell.Syntax, start);
        var (isWanted, wasFound) = (section is null, section is null);
        Place? unended = null;
        for (Stretch? cards = null; line.Next() && !line.Is(0, ".end");)
        {
            if (isWanted && line[0][0] == '*')
            {
                WarnIfComment(line);
            }
            if (line[0][0] is not ((byte)'.' or (byte)'*') || line.Is(0, ".connect") || (IsJoin(line) && open.Count > 1))
            {
                if (isWanted && cards is null)
                {
                    open.Peek().Cards.Add(cards = new Stretch(file, line.Offset(0)));
                }
                cards?.Last = line.Offset(0);
                continue;
            }
            cards = null;
            loader.Context.Cancellation.ThrowIfCancellationRequested();
            if ((line.Is(0, ".lib") && line.Count == 2 && !IsFile(line)) || line.Is(0, ".endl"))
            {
                isWanted = line.Is(0, ".endl") ? section is null : section is not null && line.Is(1, section);
                wasFound |= isWanted;
                unended = line.Is(0, ".endl") ? null : line.Place(1);
            }
            else if (isWanted)
            {
                ReadCommand(line, line.String(0).ToLowerInvariant());
            }
        }
        if (unended is { } place)
        {
            throw place.Error("this section has no .endl", "to include a file, put its name in quotes");
        }
        if (line.Count > 0 && NextWord(line) is { } dropped)
        {
            loader.Warn("this follows .end, so it is not read", dropped.Location);
        }
        if (!wasFound)
        {
            throw file[0].Error($"this library has no section \"{section}\"");
        }
    }

    private static Place? NextWord(LineScanner line)
    {
        var text = line.File.Bytes.Span;
        for (var at = line.Offset(line.Count); text[at..].IndexOf((byte)'\n') is >= 0 and var length;)
        {
            at += length + 1;
            if (text[at..].TrimStart(" \t"u8) is [> (byte)' ' and not ((byte)'*' or (byte)'$' or (byte)';'), ..] rest)
            {
                return line.File[text.Length - rest.Length];
            }
        }
        return null;
    }

    // CDL's commands are comments to a simulator, and its tools write them in capitals.
    private void WarnIfComment(LineScanner line)
    {
        var command = line.String(0);
        var looksLikeComment = command.ToLowerInvariant() is "*.connect" or "*.j" or "*.global" && command.Any(char.IsLower);
        if (looksLikeComment && NetlistFile.ExtensionOf(line.File.Path) != ".cdl")
        {
            Dialect.Differs(line.Place(0), $"{command} is read as a CDL command, though a simulator takes it for a comment",
                "write it in capitals, or put a space after the *");
        }
    }

    private static bool IsJoin(LineScanner line) => line.Is(0, "*.connect") || (line.Is(0, "*.j") && line.Count > 2 && Setting.Start(line, 1) == line.Count);

    private static bool IsFile(LineScanner line) => line[1].ContainsAny("./\"'"u8);

    private void ReadCommand(LineScanner line, string command)
    {
        switch (command)
        {
            case ".subckt" or ".macro":
                Begin(line);
                break;
            case ".ends" or ".eom":
                _ = open.Count > 1 ? open.Pop() : throw line.Error(0, "this ends no .subckt");
                break;
            case ".include" or ".inc" or ".lib":
                line.Expect(2, command == ".lib" ? 3 : 2, command == ".lib" ? ".lib FILE SECTION" : ".include FILE");
                var section = line.Count == 3 ? line.String(2).Trim('"', '\'') : null;
                loader.Include(line.String(1).Trim('"', '\''), line.Place(1), file => Scan(file, 0, section), section ?? "");
                break;
            case ".global" or "*.global":
                SpicePunctuation.Remove(line);
                var nets = Enumerable.Range(1, line.Count - 1).Select(word => line.String(word));
                Globals.UnionWith(command == ".global" ? nets : nets.Select(net => net.Split(':')[0]));
                break;
            case ".param" or ".params" or ".parameters":
                open.Peek().Parameters.AddRange(Setting.Read(line, 1));
                break;
            case ".model":
                Models.Define(line, open.Count > 1 ? open.Peek().Parameters : []);
                break;
            case ".option" or ".options" or ".opt":
                Dialect.ReadOptions(line);
                break;
            case "*.connect" or "*.j" when IsJoin(line):
                Joins.Add(new Stretch(line.File, line.Offset(0)));
                break;
            case "*.j":
                Dialect.Differs(line.Place(0), "this form of *.J is not applied", "join nets with *.J NET NET");
                break;
            case "*.mega":
                Dialect.HasMega = true;
                break;
            case "*.equiv":
                Dialect.Differs(line.Place(0), "*.EQUIV is not applied", "name models with -nmos and -pmos, and join nets with *.CONNECT");
                break;
            case ".control":
                SkipControl(line);
                break;
            case "*.pininfo":
                foreach (var parts in Enumerable.Range(1, line.Count - 1).Select(word => line.String(word).Split(':')))
                {
                    var direction = parts[^1] switch { "I" or "i" => Direction.Input, "O" or "o" => Direction.Output, _ => Direction.Both };
                    open.Peek().Directions[string.Join(':', parts[..^1])] = direction;
                }
                break;
            case var _ when command[0] != '*' && !Ignored.Contains(command):
                throw line.Error(0, $"\"{command}\" is not a command that this reader knows");
        }
    }

    // The script between .control and .endc is in another language, whose quotes need not pair up.
    private static void SkipControl(LineScanner line)
    {
        var plain = new LineScanner(line.File, LineSyntax.Plain, line.Offset(0));
        while (plain.Next() && !plain.Is(0, ".endc"))
        {
        }
        line.MoveTo(plain.Count > 0 ? plain.Offset(plain.Count) : throw line.Error(0, "this .control has no .endc"));
    }

    private void Begin(LineScanner line)
    {
        SpicePunctuation.Remove(line);
        line.Expect(2, int.MaxValue, ".subckt NAME PORT ...");
        var settings = Setting.Start(line, 2);
        var ports = Enumerable.Range(2, settings - 2).Where(word => !line.Is(word, "/")).Select(word => new Word(line.String(word), line.Offset(word)));
        var subcircuit = new Subcircuit(line.String(1), line.Place(1), [.. ports], Setting.Read(line, settings));
        if (Subcircuits.TryAdd(subcircuit.Name, subcircuit))
        {
            inAnyCase[subcircuit.Name] = inAnyCase.ContainsKey(subcircuit.Name) ? null : subcircuit;
        }
        else
        {
            var first = Subcircuits[subcircuit.Name].Place;
            if (first.Offset != subcircuit.Place.Offset || Path.GetFullPath(first.File.Path) != Path.GetFullPath(line.File.Path))
            {
                throw line.Error(1, $"\"{subcircuit.Name}\" is defined twice", $"the first definition is at {first.Location}");
            }
        }
        open.Push(subcircuit);
    }
}
