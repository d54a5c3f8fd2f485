using Fl.Diagnostics;

namespace Fl.Circuits.Vhdl;

/// <summary>The objects of one architecture, and the values of expressions over them. A Boolean is a bit.</summary>
internal sealed class VhdlScope(NetlistFile file, Module module, Loader loader)
{
    private readonly Dictionary<string, VhdlObject> objects = [];

    /// <summary>The guard of the innermost block that has one.</summary>
    public Signal? Guard { get; set; }

    public void Declare(Objects declaration)
    {
        foreach (var name in declaration.Names)
        {
            var declared = new VhdlObject(file, name, declaration);
            var initial = declaration.Value is { } value ? Evaluate(value, declared.Width) : null;
            if (!objects.TryAdd(name.Text, declared))
            {
                throw file[name.Offset].Error($"\"{name.Text}\" is declared twice");
            }
            if (declaration.Mode == "constant")
            {
                declared.Values = initial ?? throw file[name.Offset].Error("a constant needs a value");
                continue;
            }
            file.Name(name.Text, declared.Width, name.Offset, isDeclared: true);
            (declared.Nodes, declared.Values) = (new Node[declared.Width], new Signal[declared.Width]);
            for (var bit = 0; bit < declared.Width; bit++)
            {
                var node = declared.Nodes[bit] = declaration.Mode == "signal"
                    ? module.Net(declared.BitName(bit), name.Offset)
                    : module.AddPort(declared.BitName(bit), declared.Direction, name.Offset, declared.Width - 1 - bit);
                declared.Values[bit] = module[node];
                if (initial?[bit] is { IsBinaryConstant: true } constant && declaration.Mode != "in")
                {
                    module.Builder.InitialValues.Add(new InitialValue(node, constant == Signal.One));
                }
            }
        }
    }

    public VhdlObject Find(Word name) =>
        objects.GetValueOrDefault(name.Text)
            ?? throw file[name.Offset].Error($"\"{name.Text}\" is not a declared signal or constant", Spelling.Suggest(name.Text, objects.Keys));

    /// <summary>The node of a name, if that is a signal of one bit.</summary>
    public Node? Bit(Word name) => objects.GetValueOrDefault(name.Text)?.Nodes is [var only] && (Guard is null || name.Text != "guard") ? only : null;

    /// <summary>The bits of an expression that must have some width.</summary>
    public Signal[] Evaluate(Expression expression, int width)
    {
        var bits = Bits(expression, width);
        return bits.Length == width ? bits : throw file[expression.Offset].Error($"this is {bits.Length} bits wide where {width} are needed");
    }

    public Signal[] Bits(Expression expression, int? width = null) => expression switch
    {
        Name { Word.Text: "guard", Range: null, Attribute: null } when Guard is { } guard => [guard],
        Name { Word.Text: "guard" } when Guard is not null => throw VhdlLexer.OutsideSubset(file[expression.Offset], "an attribute of a block's guard"),
        Name { Word.Text: "true" or "false", Range: null } truth when !objects.ContainsKey(truth.Word.Text) =>
            [Signal.One.NegatedIf(truth.Word.Text == "false")],
        Name name => Read(name),
        Literal literal => Constant(literal.Word),
        Fill fill => Filled(fill, width),
        Negation negation => Array.ConvertAll(Bits(negation.Operand, width), bit => !bit),
        Chain { Rest: [{ Operator.Text: "&" }, ..] } chain => [.. Bits(chain.First), .. chain.Rest.SelectMany(link => Bits(link.Operand))],
        _ => Combine((Chain)expression, width),
    };

    private Signal[] Filled(Fill fill, int? width)
    {
        var bit = Evaluate(fill.Bit, 1)[0];
        var known = width ?? throw file[fill.Offset].Error("the width of (others => ...) is not known here");
        return [.. Enumerable.Repeat(bit, file.Width(1, known, fill.Offset))];
    }

    private Signal[] Read(Name name)
    {
        if (name.Range is { } range && !objects.ContainsKey(name.Word.Text) && !char.IsAsciiDigit(range.Left.Text[0]))
        {
            throw VhdlLexer.OutsideSubset(file[name.Offset], $"the function \"{name.Word.Text}\"");
        }
        var found = Find(name.Word);
        var bits = Array.ConvertAll(found.Positions(name.Range, loader), at => found.Values[at]);
        return name.Attribute is not { } attribute ? bits
            : attribute.Text == "stable" ? [!module.Graph.Any(Array.ConvertAll(bits, bit => !module.Graph.Stable(bit)))]
            : throw VhdlLexer.OutsideSubset(file[attribute.Offset], $"the attribute '{attribute.Text}");
    }

    private Signal[] Combine(Chain chain, int? width)
    {
        var (graph, kind) = (module.Graph, chain.Rest[0].Operator.Text);
        var bits = Bits(chain.First, kind is "=" or "/=" ? null : width);
        for (var at = 0; at < chain.Rest.Length; at++)
        {
            var (word, operand) = chain.Rest[at];
            if (at > 0 && (word.Text != kind || kind is not ("and" or "or" or "xor" or "xnor")))
            {
                throw file[word.Offset].Error($"VHDL needs brackets to say whether this {word.Text} or the {kind} before it comes first");
            }
            var other = Evaluate(operand, bits.Length);
            for (var bit = 0; bit < bits.Length; bit++)
            {
                var plain = kind switch
                {
                    "and" or "nand" => graph.And(bits[bit], other[bit]),
                    "or" or "nor" => graph.Or(bits[bit], other[bit]),
                    _ => graph.Xor(bits[bit], other[bit]),
                };
                bits[bit] = plain.NegatedIf(kind is "nand" or "nor" or "xnor");
            }
        }
        return kind is "=" or "/=" ? [graph.Any(bits).NegatedIf(kind == "=")] : bits;
    }

    private Signal[] Constant(Word literal)
    {
        var size = literal.Text[0] switch { 'x' => 4, 'o' => 3, _ => 1 };
        var bits = new List<Signal>();
        foreach (var digit in literal.Text.AsSpan()[(char.IsLetter(literal.Text[0]) ? 2 : 1)..^1])
        {
            var value = "0123456789abcdef".IndexOf(digit, StringComparison.Ordinal);
            var unknown = size == 1 && digit is 'd' or '-' or 'x' or 'u';
            if (digit == 'z')
            {
                throw VhdlLexer.OutsideSubset(file[literal.Offset], "the value 'Z'");
            }
            if (digit != '_' && !unknown && (value < 0 || value >= 1 << size))
            {
                throw file[literal.Offset].Error($"\"{digit}\" is not a digit of this literal");
            }
            for (var bit = size - 1; bit >= 0 && digit != '_'; bit--)
            {
                bits.Add(unknown ? Signal.X : new Signal((value >> bit) & 1));
            }
        }
        return bits.Count > 0 ? [.. bits] : throw file[literal.Offset].Error("this literal has no bits");
    }
}
