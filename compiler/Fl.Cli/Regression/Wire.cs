using Fl.Runtime.Files;

namespace Fl.Cli.Regression;

/// <summary>How options and results pass between processes of one release. It is binary because a JSON library would double the time to start.</summary>
internal static class Wire
{
    public static byte[] Bytes(Action<BinaryWriter> write)
    {
        var stream = new MemoryStream();
        using var output = new BinaryWriter(stream);
        write(output);
        return stream.ToArray();
    }

    public static void Write(this BinaryWriter output, SpecResult result)
    {
        output.WriteAll([result.Spec, result.Problem, result.Output, result.Messages], output.Write);
        output.Write((int)result.Status);
        output.Write(result.Seconds);
        output.WriteAll(result.Checks, output.Write);
        output.WriteAll(result.Inputs, input =>
        {
            output.Write(input.Path);
            output.WriteAll([input.Length, (long)(input.Hash >> 64), (long)input.Hash], output.Write);
        });
    }

    public static SpecResult ReadResult(this BinaryReader input)
    {
        var texts = input.ReadAll(input.ReadString);
        return new SpecResult(texts[0], (Status)input.ReadInt32(), texts[1])
        {
            Output = texts[2],
            Messages = texts[3],
            Seconds = input.ReadDouble(),
            Checks = input.ReadAll(input.ReadCheck),
            Inputs = input.ReadAll(() =>
            {
                var (path, numbers) = (input.ReadString(), input.ReadAll(input.ReadInt64));
                return new FileStamp(path, numbers[0], new UInt128((ulong)numbers[1], (ulong)numbers[2]));
            }),
        };
    }

    public static void Write(this BinaryWriter output, CheckOutcome check)
    {
        output.Write(check.Name);
        output.Write(check.Passed);
        output.Write(check.Report);
        output.Write(check.ReachedLimit);
    }

    public static CheckOutcome ReadCheck(this BinaryReader input) => new(input.ReadString(), input.ReadBoolean(), input.ReadString(), input.ReadBoolean());

    public static void WriteAll<T>(this BinaryWriter output, IReadOnlyList<T> items, Action<T> write)
    {
        output.Write(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    public static List<T> ReadAll<T>(this BinaryReader input, Func<T> read)
    {
        var items = new List<T>();
        for (var count = input.ReadInt32(); count > 0; count--)
        {
            items.Add(read());
        }
        return items;
    }
}
