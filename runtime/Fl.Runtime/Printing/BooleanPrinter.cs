using System.Text;
using Fl.Bdd;
using Fl.Runtime.Evaluation;

namespace Fl.Runtime.Printing;

/// <summary>Writes a Boolean in the format that PRINT-FORMAT names.</summary>
internal sealed class BooleanPrinter(BooleanStore store)
{
    // A BDD can stand for an astronomical formula; past this many tests the nested formats end in "...".
    private const int MostTests = 1000;

    private readonly StringBuilder text = new();
    private int tests;

    public static string Print(Machine machine, Value value) =>
        value.Word == Words.Symbolic ? PrintSymbolic(machine, value) : value.Word == Words.True ? "T" : "F";

    public static string Print(Machine machine, Edge f, int? mostProducts = null)
    {
        var printer = new BooleanPrinter(machine.Booleans);
        switch (machine.Options.Settings.PrintFormat)
        {
            case PrintFormat.Sop when !f.IsConstant:
                printer.WriteProducts(f, mostProducts ?? machine.Options.Settings.MaxProducts);
                break;
            case PrintFormat.Tree:
                printer.WriteTree(f, 0);
                break;
            default:
                printer.WriteInfix(f, inProduct: false);
                break;
        }
        return printer.text.ToString();
    }

    private static string PrintSymbolic(Machine machine, Value value) => Print(machine, machine.Booleans.BddOf(value));

    private void WriteProducts(Edge f, int most)
    {
        var products = store.Manager.SumOfProducts(f, most, out var more);
        for (var i = 0; i < products.Count; i++)
        {
            for (var j = 0; j < products[i].Count; j++)
            {
                text.Append(j > 0 ? "&" : i > 0 ? " + " : "").Append(store.NameOf(products[i][j].Variable)).Append(products[i][j].Value ? "" : "'");
            }
        }
        text.Append(more ? " OR ..." : "");
    }

    private bool WroteLeaf(Edge f)
    {
        var isLeaf = f.IsConstant || ++tests > MostTests;
        text.Append(!isLeaf ? "" : f.IsTrue ? "T" : f.IsFalse ? "F" : "...");
        return isLeaf;
    }

    private void WriteInfix(Edge f, bool inProduct)
    {
        if (WroteLeaf(f))
        {
            return;
        }
        var (variable, high, low) = store.Manager.Expand(f);
        var name = store.NameOf(variable);
        var isSum = !high.IsFalse && !low.IsFalse;
        text.Append(isSum && inProduct ? "(" : "");
        if (low.IsTrue && isSum)
        {
            text.Append(name).Append("' + ");
            WriteInfix(high, inProduct: false);
        }
        else if (high.IsTrue && isSum)
        {
            text.Append(name).Append(" + ");
            WriteInfix(low, inProduct: false);
        }
        else
        {
            WriteTerm(name, high);
            text.Append(isSum ? " + " : "");
            WriteTerm(name + "'", low);
        }
        text.Append(isSum && inProduct ? ")" : "");
    }

    private void WriteTerm(string literal, Edge cofactor)
    {
        text.Append(cofactor.IsFalse ? "" : literal);
        if (!cofactor.IsConstant)
        {
            text.Append('&');
            WriteInfix(cofactor, inProduct: true);
        }
    }

    private void WriteTree(Edge f, int depth)
    {
        if (WroteLeaf(f))
        {
            return;
        }
        var (variable, high, low) = store.Manager.Expand(f);
        text.Append(store.NameOf(variable));
        text.Append('\n').Append(' ', 2 * depth + 2).Append("1: ");
        WriteTree(high, depth + 1);
        text.Append('\n').Append(' ', 2 * depth + 2).Append("0: ");
        WriteTree(low, depth + 1);
    }
}
