using System.Text;

namespace Fl.Circuits.Vhdl;

/// <summary>
/// GHDL 2.0 synthesises some of IEEE's functions wrongly: it swaps the operands of <c>integer - signed</c>, cuts an integer to the
/// width of the vector that it is compared with, and drops the sign in <c>resize</c>. Each is defined here again, through functions
/// that it gets right. It also numbers the result of every logical operator, and of Synopsys's sums, downward to 0, which a function can see.
/// An alias at the start of each architecture and package body then hides the one that a use clause brings in.
/// </summary>
internal sealed class GhdlMends
{
    private const string Package = "flc_mends", Numeric = "numeric_std", Arith = "std_logic_arith", Logic = "std_logic_1164", Standard = "standard";
    private const string Unsigned = "std_logic_unsigned", Signed = "std_logic_signed", Plain = "numeric_std_unsigned";

    private static readonly string[] Relations = ["=", "/=", "<", "<=", ">", ">="];

    private readonly List<Mend> mends = [];
    private readonly bool isModern;

    /// <param name="mendsBounds">Whether the logical operators are replaced too. That clashes with a design that defines one of them.</param>
    public GhdlMends(bool isModern, bool mendsBounds = true)
    {
        this.isModern = isModern;
        AddSigned();
        Array.ForEach(Relations, AddComparisons);
        foreach (var result in new[] { "a_signed", "vector" })
        {
            mends.Add(new Mend(Arith, "\"-\"", "whole", "a_signed", result, $"begin return {result}(to_signed(l, r'length) - n_signed(r));"));
        }
        AddKeepingBounds(Signed, "-", "whole", "vector", "vector(to_signed(l, r'length) - n_signed(r))");

        // In the bound of a slice, GHDL looks through its own truncation.
        mends.Add(new Mend(Numeric, "resize", "n_unsigned", "count", "n_unsigned", """
            alias v : n_unsigned(arg'length - 1 downto 0) is arg; begin
            if new_size >= arg'length or new_size = 0 then return resize(arg, new_size); else return v(new_size - 1 downto 0); end if;
            """, "arg new_size"));
        AddProducts(Numeric, "n_unsigned", "count", "unsigned");
        AddProducts(Numeric, "n_signed", "whole", "signed");
        if (isModern)
        {
            AddProducts(Plain, "u_vector", "count", "unsigned");
            Array.ForEach(["n_unsigned", "n_signed"], type => AddSearches(Numeric, type));
            AddSearches(Plain, "u_vector");
        }
        if (mendsBounds)
        {
            // Only before 2008 is std_logic_vector a type of its own.
            string[] vectors = isModern ? ["u_vector"] : ["u_vector", "vector"];
            Array.ForEach(vectors, AddLogic);
            Array.ForEach([Unsigned, Signed], AddSums);
            foreach (var vector in new[] { "a_unsigned", "a_signed" })
            {
                mends.Add(new Mend(Arith, "\"+\"", vector, null, vector, "begin return l;"));
                mends.Add(new Mend(Arith, "\"+\"", vector, null, "vector", "begin return vector(l);"));
            }
            foreach (var vector in isModern ? ["bits", "truths"] : new[] { "bits" })
            {
                AddKeepingBounds(Standard, "xor", vector, vector, "l xor r");
            }
        }
    }

    /// <param name="From">The package that has the original.</param>
    /// <param name="Right">Null for a function of one argument.</param>
    /// <param name="Formals">A call may name its arguments as the original does.</param>
    private sealed record Mend(string From, string Name, string Left, string? Right, string Result, string Body, string Formals = "l r")
    {
        public string[] Operands => Right is null ? [Left] : [Left, Right];

        public string Head(int number) =>
            $"function f{number} ({string.Join("; ", Formals.Split(' ').Zip(Operands, (formal, type) => $"{formal} : {type}"))}) return {Result}";
    }

    /// <summary>The file that defines them.</summary>
    public byte[] File => Encoding.ASCII.GetBytes($"""
        library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
        package {Package} is
          subtype whole is integer; subtype count is natural; subtype truth is boolean; subtype logic is std_ulogic;
          subtype vector is std_logic_vector; subtype u_vector is std_ulogic_vector;
          subtype a_signed is ieee.{Arith}.signed; subtype a_unsigned is ieee.{Arith}.unsigned;
          subtype bits is bit_vector; {(isModern ? "subtype truths is boolean_vector;" : "")}
          subtype n_unsigned is {(isModern ? "unresolved_" : "")}unsigned; subtype n_signed is {(isModern ? "unresolved_" : "")}signed;
          {string.Concat(mends.Select((mend, number) => $"{mend.Head(number)};\n"))}
        end;
        package body {Package} is
          function wide (length : natural) return natural is begin if length > 33 then return length; end if; return 33; end;
          function fits (n : integer; length : natural) return boolean is begin
            if length > 31 then return true; else return n >= -(2 ** (length - 1)) and n < 2 ** (length - 1); end if; end;
          {string.Concat(mends.Select((mend, number) => $"{mend.Head(number)} is {mend.Body} end;\n"))}
        end;

        """);

    /// <summary>Refuses a name that would reach an original past its alias.</summary>
    public void RequireNoBypass(VhdlText text, VhdlOutline outline)
    {
        foreach (var at in Enumerable.Range(0, text.Count).Where(at => text[at + 1] == "." && mends.Exists(mend => mend.From == text[at])))
        {
            bool Is(string name) => name.Equals(text[at + 2], StringComparison.OrdinalIgnoreCase);
            var isUse = text[at - 3] is "use" or ",";
            if (text[at] is not (Numeric or Arith or Logic or Standard) && text[at + 3] is ";" or "," && !outline.ContextWords.Contains((text, at)))
            {
                throw text.PlaceOf(at).Error($"GHDL gets some operators of {text[at]} wrong, and they can be mended only for a whole design unit",
                    "move this use clause before the entity, the architecture or the package");
            }
            if (!(isUse && text[at + 3] is ";" or ",") && mends.Exists(mend => mend.From == text[at] && Is(mend.Name)))
            {
                var message = $"GHDL gets {text[at + 2]} wrong for some operands, and it cannot be mended under this name";
                throw text.PlaceOf(at).Error(message, "leave out the package's name");
            }
        }
    }

    /// <summary>The aliases for a unit that uses some packages. Those on plain vectors apply only where their package does.</summary>
    public string AliasesFor(HashSet<string> used)
    {
        // With two such packages, the operator is ambiguous, and GHDL says so.
        var rivals = used.Count(package => package is Unsigned or Signed or Plain);
        bool Applies(Mend mend) => mend.From is Numeric or Logic or Standard || (used.Contains(mend.From) && (mend.From == Arith || rivals == 1));
        const string Own = $"work.{Package}.";
        string Signature(Mend mend) => $"[{string.Join(", ", mend.Operands.Select(type => Own + type))} return {Own}{mend.Result}]";
        return string.Concat(mends.Select((mend, number) => Applies(mend) ? $" alias {mend.Name} is {Own}f{number} {Signature(mend)};" : ""));
    }

    private void AddLogic(string vector)
    {
        void Add(string name, string left, string? right, string value, string formals = "l r")
        {
            var sized = formals.Split(' ')[left == vector ? 0 : 1];
            var body = $"constant v : {vector}(1 to {sized}'length) := {value}; begin return v;";
            mends.Add(new Mend(Logic, name, left, right, vector, body, formals));
        }
        Add("\"not\"", vector, null, "not l");
        Add("to_x01", vector, null, "to_x01(s)", "s");
        foreach (var name in new[] { "and", "or", "xor", "nand", "nor", "xnor" })
        {
            Add($"\"{name}\"", vector, vector, $"l {name} r");
            if (isModern)
            {
                Add($"\"{name}\"", vector, "logic", $"l {name} r");
                Add($"\"{name}\"", "logic", vector, $"l {name} r");
            }
        }
        foreach (var name in isModern ? ["sll", "srl", "rol", "ror"] : Array.Empty<string>())
        {
            Add($"\"{name}\"", vector, "whole", $"l {name} r");
        }
    }

    /// <summary>An operator whose result has the bounds of its first operand that is a vector.</summary>
    private void AddKeepingBounds(string from, string name, string left, string? right, string value)
    {
        var (vector, formal) = left is "whole" or "logic" ? (right!, "r") : (left, "l");
        var body = $"{(from == Standard ? "" : $"use ieee.{from}.all; ")}constant v : {vector}({formal}'range) := {value}; begin return v;";
        mends.Add(new Mend(from, $"\"{name}\"", left, right, vector, body));
    }

    private void AddSums(string from)
    {
        void Add(string name, string left, string? right) => AddKeepingBounds(from, name, left, right, right is null ? $"{name} l" : $"l {name} r");
        foreach (var (name, scalar) in new[] { ("+", "whole"), ("+", "logic"), ("-", "whole"), ("-", "logic") })
        {
            Add(name, "vector", scalar);
            if ((from, name, scalar) is not (Signed, "-", "whole"))
            {
                Add(name, scalar, "vector");
            }
        }
        foreach (var name in from == Signed ? ["+", "-", "abs"] : new[] { "+" })
        {
            Add(name, "vector", null);
        }
    }

    // The first is f0, which the others call.
    private void AddSigned()
    {
        mends.Add(new Mend(Numeric, "resize", "n_signed", "count", "n_signed", """
            alias v : n_signed(arg'length - 1 downto 0) is arg; variable cut : n_signed(new_size - 1 downto 0); begin
            if new_size >= arg'length or new_size = 0 then return resize(arg, new_size); end if;
            cut := v(new_size - 1 downto 0); cut(new_size - 1) := v(v'left); return cut;
            """, "arg new_size"));
        if (isModern)
        {
            mends.Add(new Mend(Numeric, "resize", "n_signed", "n_signed", "n_signed", "begin return f0(arg, size_res'length);", "arg size_res"));
        }
        mends.Add(new Mend(Numeric, "\"-\"", "whole", "n_signed", "n_signed", "begin return to_signed(l, r'length) - r;"));
        mends.Add(new Mend(Numeric, "\"/\"", "n_signed", "whole", "n_signed",
            "begin if fits(r, l'length) then return l / to_signed(r, l'length); else return to_signed(0, l'length); end if;"));
        mends.Add(new Mend(Numeric, "\"mod\"", "n_signed", "whole", "n_signed",
            "begin if fits(r, l'length) then return l mod to_signed(r, l'length); else return f0(l mod to_signed(r, wide(l'length)), l'length); end if;"));

        // The quotient is as wide as the integer needs to be, so that of its least value by -1 wraps round.
        mends.Add(new Mend(Numeric, "\"/\"", "whole", "n_signed", "n_signed", """
            variable q : n_signed(wide(r'length) - 1 downto 0); begin
            if fits(l, r'length) then return to_signed(l, r'length) / r; end if;
            q := to_signed(l, q'length) / r;
            if l < 0 and r = to_signed(-1, r'length) and (q and (q - 1)) = 0 then q := -q; end if;
            return f0(q, r'length);
            """));
    }

    private void AddComparisons(string relation)
    {
        void Add(string from, string vector, string number, Func<string, string> asVector, Func<string, string, string> asNumber)
        {
            string Body(string left, string right) => $"begin return {left} {relation} {right};";
            mends.Add(new Mend(from, $"\"{relation}\"", vector, number, "truth", Body(asVector("l"), asNumber("r", "l"))));
            mends.Add(new Mend(from, $"\"{relation}\"", number, vector, "truth", Body(asNumber("l", "r"), asVector("r"))));
        }
        void AddExact(string from, string vector, string number, string kind) =>
            Add(from, vector, number, v => $"resize(n_{kind}({v}), wide({v}'length))", (n, v) => $"to_{kind}({n}, wide({v}'length))");
        AddExact(Numeric, "n_unsigned", "count", "unsigned");
        AddExact(Numeric, "n_signed", "whole", "signed");
        if (isModern)
        {
            AddExact(Plain, "u_vector", "count", "unsigned");
        }

        // Synopsys cuts the number to one bit more than the vector.
        Add(Unsigned, "vector", "whole", v => $"n_signed(resize(n_unsigned({v}), {v}'length + 1))", (n, v) => $"to_signed({n}, {v}'length + 1)");
    }

    // The number is cut to the vector's width first.
    private void AddProducts(string from, string vector, string number, string kind)
    {
        mends.Add(new Mend(from, "\"*\"", vector, number, vector, $"begin return {vector}(n_{kind}(l) * to_{kind}(r, l'length));"));
        mends.Add(new Mend(from, "\"*\"", number, vector, vector, $"begin return {vector}(to_{kind}(l, r'length) * n_{kind}(r));"));
    }

    private void AddSearches(string from, string vector)
    {
        foreach (var (name, order) in new[] { ("find_leftmost", "range"), ("find_rightmost", "reverse_range") })
        {
            var body = $"begin for k in arg'{order} loop if arg(k) = y then return k; end if; end loop; return -1;";
            mends.Add(new Mend(from, name, vector, "logic", "whole", body, "arg y"));
        }
    }
}
