using System.Text;

namespace Fl.Circuits.Liberty;

/// <summary>A Liberty file as a library of cells. A cell is read when it is first used, so one that cannot be read stops no other.</summary>
internal sealed class LibertyDesign : Design
{
    private readonly NetlistFile file;
    private readonly Dictionary<string, int> offsets = [];
    private readonly Dictionary<string, LibertyStatement> libraries = [];

    public LibertyDesign(NetlistFile file) : base(file.Path)
    {
        this.file = file = WithPlainSpaces(file);
        var scanner = new LibertyScanner(file, 0);
        while (scanner.Read(group => group is "library" or "type") is { } library)
        {
            var statements = library.Name == "library" ? library.Children : throw file[library.Offset].Error("expected library (NAME) {");
            Inclusion ??= library["include_file"] is { } included ? file[included.Offset] : null;
            foreach (var cell in statements.Where(statement => statement.Name == "cell"))
            {
                if (!offsets.TryAdd(cell.Value, cell.Offset))
                {
                    throw file[cell.Offset].Error($"\"{cell.Value}\" is defined twice");
                }
                libraries[cell.Value] = library;
            }
        }
    }

    /// <summary>Where it names a further file, which is not read and may hold cells.</summary>
    public Place? Inclusion { get; }

    public override IEnumerable<string> Names => offsets.Keys;

    public override bool OrdersPorts => false;

    /// <summary>What the file says of a cell's pins and supplies.</summary>
    public LibertyStatement StatementOf(string name) =>
        new LibertyScanner(file, offsets[name]).Read(group => group is "cell" or "pin" or "pg_pin" or "bus" or "bundle")!;

    public override Module? Find(string name)
    {
        if (base.Find(name) is null && offsets.TryGetValue(name, out var offset))
        {
            var cell = new LibertyScanner(file, offset).Read(LibertyCell.Reads)!;
            Add(new LibertyCell(file, libraries[name], cell).Build());
        }
        return base.Find(name);
    }

    // Text that was pasted from a manual or a web page has no-break spaces.
    private static NetlistFile WithPlainSpaces(NetlistFile file) => file.Bytes.Span.IndexOf("\u00A0"u8) < 0 ? file
        : new NetlistFile(file.Path, Encoding.UTF8.GetBytes(Encoding.UTF8.GetString(file.Bytes.Span).Replace('\u00A0', ' ')));
}
