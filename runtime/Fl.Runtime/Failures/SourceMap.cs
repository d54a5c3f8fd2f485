using System.Reflection;
using Fl.Diagnostics;

namespace Fl.Runtime.Failures;

/// <summary>The FL text behind an assembly and the place of each of its methods, kept as a resource of that assembly.</summary>
internal sealed record SourceMap(IReadOnlyList<SourceText> Sources, IReadOnlyDictionary<string, string> Methods)
{
    public const string ResourceName = "Fl.SourceMap";

    public static SourceMap? Read(Assembly assembly)
    {
        if (assembly.IsDynamic || assembly.GetManifestResourceStream(ResourceName) is not { } stream)
        {
            return null;
        }
        using var reader = new BinaryReader(stream);
        SourceText ReadSource() => new(reader.ReadString(), reader.ReadString(), reader.ReadInt32());
        var sources = Enumerable.Range(0, reader.ReadInt32()).Select(_ => ReadSource()).ToList();
        return new(sources, Enumerable.Range(0, reader.ReadInt32()).ToDictionary(_ => reader.ReadString(), _ => reader.ReadString()));
    }

    public byte[] ToBytes()
    {
        var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Sources.Count);
        foreach (var source in Sources)
        {
            writer.Write(source.Path);
            writer.Write(source.Text);
            writer.Write(source.FirstLine);
        }
        writer.Write(Methods.Count);
        foreach (var (method, site) in Methods)
        {
            writer.Write(method);
            writer.Write(site);
        }
        return stream.ToArray();
    }
}
