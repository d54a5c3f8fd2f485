namespace Fl.Circuits;

/// <summary>Reads a .names table into the sum of products that it spells.</summary>
internal sealed class BlifTable(LineScanner line, BlifNames names)
{
    private Signal[] inputs = new Signal[16];
    private byte[] cells = new byte[256];
    private int columns, rows;
    private bool isOffSet;

    /// <summary>Reads the .names line and its rows, and leaves the scanner on the line after them.</summary>
    public void Read(Module model)
    {
        line.Expect(2, int.MaxValue, ".names INPUT ... OUTPUT");
        columns = line.Count - 2;
        if (inputs.Length < columns)
        {
            inputs = new Signal[columns];
        }
        var offset = line.Offset(columns + 1);
        for (var word = 1; word < line.Count; word++)
        {
            if (!names.IsVerbatim(word))
            {
                ReadVector(model, offset);
                return;
            }
        }
        for (var column = 0; column < columns; column++)
        {
            inputs[column] = model[model.Net(line[column + 1], line.Offset(column + 1))];
        }
        var output = model.Net(line[columns + 1], offset);
        ReadRows();
        model.Assign(output, Function(model.Graph), offset);
    }

    private void ReadVector(Module model, int offset)
    {
        var outputs = names.Nodes(model, columns + 1);
        var operands = new Signal[columns][];
        for (var column = 0; column < columns; column++)
        {
            operands[column] = names.Operand(model, line[column + 1], line.Offset(column + 1), outputs.Length);
        }
        ReadRows();
        for (var bit = 0; bit < outputs.Length; bit++)
        {
            for (var column = 0; column < columns; column++)
            {
                inputs[column] = operands[column][bit];
            }
            line.File.Width(1, bit == 0 ? 1 : Math.Max(1, rows * columns), offset);
            model.Assign(outputs[bit], Function(model.Graph), offset);
        }
    }

    private void ReadRows()
    {
        isOffSet = false;
        for (rows = 0; line.Next() && line[0][0] != '.'; rows++)
        {
            var (at, end) = (rows * columns, (rows + 1) * columns);
            if (end > cells.Length)
            {
                Array.Resize(ref cells, end * 2);
            }
            for (var word = 0; word < line.Count - 1; word++)
            {
                foreach (var cell in line[word])
                {
                    if (cell is not ((byte)'0' or (byte)'1' or (byte)'-'))
                    {
                        throw line.Error(word, "a row of a table holds only 0, 1 and -");
                    }
                    cells[at < end ? at++ : throw WrongWidth()] = cell;
                }
            }
            if (at != end || line[line.Count - 1] is not [((byte)'0' or (byte)'1') and var result])
            {
                throw WrongWidth();
            }
            if (rows > 0 && isOffSet != (result == '0'))
            {
                throw line.Error(line.Count - 1, "a table lists either the rows that give 1 or those that give 0, not both");
            }
            isOffSet = result == '0';
        }
    }

    private Diagnostics.DiagnosticException WrongWidth() => line.Error(0, $"expected a row of {columns} input values, a space, and the output 0 or 1");

    private Signal Function(GateGraph graph)
    {
        if (rows == 2 && TwoLiterals(0, out var a, out var b) && TwoLiterals(1, out var c, out var d) && (a == !c || a == !d || b == !c || b == !d))
        {
            // A multiplexer or an exclusive or: one gate with the same meaning as the three.
            (a, b) = a == !c || a == !d ? (a, b) : (b, a);
            return graph.Select(a, b, a == !c ? d : c).NegatedIf(isOffSet);
        }
        var sum = Signal.Zero;
        for (var row = 0; row < rows; row++)
        {
            var product = Signal.One;
            for (var column = 0; column < columns; column++)
            {
                var cell = cells[(row * columns) + column];
                if (cell != '-')
                {
                    product = graph.And(product, inputs[column].NegatedIf(cell == '0'));
                }
            }
            sum = graph.Or(sum, product);
        }
        return sum.NegatedIf(isOffSet);
    }

    private bool TwoLiterals(int row, out Signal first, out Signal second)
    {
        var count = 0;
        first = second = default;
        for (var column = 0; column < columns; column++)
        {
            var cell = cells[(row * columns) + column];
            if (cell != '-')
            {
                first = second;
                second = inputs[column].NegatedIf(cell == '0');
                count++;
            }
        }
        return count == 2;
    }
}
