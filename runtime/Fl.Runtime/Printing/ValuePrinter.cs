using System.Text;
using Fl.Runtime.Evaluation;
using Fl.Runtime.Limits;

namespace Fl.Runtime.Printing;

/// <summary>
/// Writes a value as the top level shows it. The printers follow the value's type: a function where the user installed
/// one, a pair for a pair, a one-element list for a list, and () where nothing was installed.
/// </summary>
internal sealed class ValuePrinter(Machine machine)
{
    private readonly StringBuilder text = new();
    private bool hasDash;

    public static string Print(Machine machine, Value printers, string type, Value value)
    {
        var printer = new ValuePrinter(machine);
        printer.Write(printers, value);
        return (printer.hasDash ? printer.text.Append(" ::").Append(type) : printer.text).Append('\n').ToString();
    }

    private void Write(Value printers, Value value)
    {
        machine.Tick();
        TextLimit.Check(text);
        if (printers.Forced(machine).Kind == Words.FunctionKind)
        {
            text.Append(Functions.Apply(machine, printers, value).Text);
            return;
        }
        switch (value.Forced(machine).Word)
        {
            case Words.Unit:
                text.Append("()");
                break;
            case Words.Pair:
                WriteTuple(printers, value);
                break;
            case Words.Nil or Words.Cons:
                WriteList(printers.A ?? printers, value);
                break;
            case Words.Text:
                text.Append('"').Append(value.Text).Append('"');
                break;
            case Words.True or Words.False or Words.Symbolic:
                text.Append(BooleanPrinter.Print(machine, value));
                break;
            default:
                var isNumber = value.IsSmall || value.Word == Words.BigInteger;
                hasDash |= !isNumber;
                text.Append(isNumber ? value.Integer.ToString() : "-");
                break;
        }
    }

    private void WriteTuple(Value printers, Value value)
    {
        text.Append('(');
        do
        {
            Write(printers.A ?? printers, value.A);
            text.Append(',');
            (printers, value) = ((printers.B ?? printers).Forced(machine), value.B);
        }
        while (printers.Kind != Words.FunctionKind && value.Forced(machine).Word == Words.Pair);
        Write(printers, value);
        text.Append(')');
    }

    private void WriteList(Value printers, Value list)
    {
        text.Append('[');
        while (list.Word == Words.Cons)
        {
            Write(printers, list.A);
            list = list.B.Forced(machine);
            text.Append(list.Word == Words.Cons ? "," : "");
        }
        text.Append(']');
    }
}
