namespace Fl.Runtime.Tests;

public class FloatTests
{
    private const string Preamble = """
        load "arithm.fl"; load "float.fl";
        let numbers (z, flags) = (bv2num z, bv2num flags);
        let answer (yes, flags) = numbers ([yes], flags);
        let every width = map (num2bv width) (0 upto 2 ** width - 1);
        let modes = map (num2bv 3) (0 upto 4);
        let over items f = flat (map f items);

        """;

    private static readonly int[] Modes = [0, 1, 2, 3, 4];

    [TestCase(2, 1)]
    [TestCase(2, 2)]
    [TestCase(3, 2)]
    [Long]
    public void Every_pair_in_a_tiny_format_agrees_with_exact_arithmetic(int exponentBits, int fractionBits)
    {
        var exact = new ExactFloat(exponentBits, fractionBits);
        var pairs = Every(exact.Width).SelectMany(a => Every(exact.Width).Select(b => (A: a, B: b))).ToList();
        IEnumerable<Flagged> Table(Func<int, long, long, Flagged> operation) => Modes.SelectMany(mode => pairs.Select(pair => operation(mode, pair.A, pair.B)));
        IEnumerable<Flagged> Relation(bool isQuiet, Func<int, bool> holds) => pairs.Select(pair => exact.Compare(pair.A, pair.B, isQuiet, holds));
        Agree($"""
            let format = fp_format {exponentBits} {fractionBits};
            let all = every (fp_width format);
            let table op = over modes (\mode. over all (\a. map (\b. numbers (op format mode a b)) all));
            let relation op = over all (\a. map (\b. answer (op format a b)) all);
            table fp_add; table fp_subtract; table fp_multiply; relation fp_equal; relation fp_less; relation fp_leq;
            map (\a. numbers (fp_classify format a, [])) all;
            """,
            Table(exact.Add), Table(exact.Subtract), Table(exact.Multiply),
            Relation(true, order => order == 0), Relation(false, order => order < 0), Relation(false, order => order <= 0),
            Every(exact.Width).Select(exact.Classify));
    }

    [Test]
    public void Fused_multiply_add_agrees_with_exact_arithmetic()
    {
        const int Stride = 100_003;
        var (exact, count) = (new ExactFloat(3, 2), Effort.Runs("FLC_FLOAT_TRIPLES", 32_000));
        Flagged Expected(long n) => exact.MultiplyAdd((int)(n % 5), n >> 12 & 63, n >> 6 & 63, n & 63);
        Agree($"""
            let fused n = numbers (fp_multiply_add (fp_format 3 2) (num2bv 3 (n % 5)) (num2bv 6 (n / 4096)) (num2bv 6 (n / 64)) (num2bv 6 n));
            map (\i. fused (i * {Stride})) (1 upto {count});
            """, Enumerable.Range(1, count).Select(i => Expected((long)i * Stride)));
    }

    [Test]
    public void Conversions_agree_with_exact_arithmetic()
    {
        var (wide, narrow) = (new ExactFloat(4, 3), new ExactFloat(3, 1));
        static IEnumerable<Flagged> Table(int width, Func<int, long, Flagged> operation) =>
            Modes.SelectMany(mode => Every(width).Select(a => operation(mode, a)));
        Agree("""
            let wide = fp_format 4 3; let narrow = fp_format 3 1;
            let table width op = over modes (\mode. map (\a. numbers (op mode a)) (every width));
            table 8 (fp_convert wide narrow); table 5 (fp_convert narrow wide);
            table 6 (fp_from_unsigned narrow); table 8 (fp_from_signed wide);
            table 8 (\mode. fp_to_unsigned wide mode 3); table 8 (\mode. fp_to_signed wide mode 4); table 8 (\mode. fp_to_signed wide mode 12);
            """,
            Table(8, (mode, a) => wide.Convert(narrow, mode, a)), Table(5, (mode, a) => narrow.Convert(wide, mode, a)),
            Table(6, narrow.FromInteger), Table(8, (mode, n) => wide.FromInteger(mode, (sbyte)n)),
            Table(8, (mode, a) => wide.ToInteger(mode, a, 0, 7)), Table(8, (mode, a) => wide.ToInteger(mode, a, -8, 7)),
            Table(8, (mode, a) => wide.ToInteger(mode, a, -2048, 2047)));
    }

    [Test]
    public void Half_single_and_double_agree_with_dotnet()
    {
        AgreeWith(5, 10, bits => BitConverter.UInt16BitsToHalf((ushort)bits), x => BitConverter.HalfToUInt16Bits(x));
        AgreeWith(8, 23, bits => BitConverter.UInt32BitsToSingle((uint)bits), x => BitConverter.SingleToUInt32Bits(x));
        AgreeWith(11, 52, BitConverter.UInt64BitsToDouble, BitConverter.DoubleToUInt64Bits);
    }

    [Test]
    public void What_cannot_be_done_is_a_failure()
    {
        string[] faults = ["fp_add fp16 (num2bv 2 0) x x", "fp_add fp32 m x x", "fp_to_signed fp16 m 0 x", "fp_convert fp16 (fp_format 1 4) m x"];
        var statements = "let x = num2bv 16 1; let m = hd modes;" + string.Concat(faults.Select(fault => $"(({fault}) fseq F) catch T;"));
        Assert.That(Lines(statements), Is.EqualTo(faults.Select(_ => "T")));
    }

    private static IEnumerable<long> Every(int width) => Enumerable.Range(0, 1 << width).Select(n => (long)n);

    private static void AgreeWith<T>(int exponentBits, int fractionBits, Func<ulong, T> number, Func<T, ulong> bitsOf)
        where T : System.Numerics.IFloatingPointIeee754<T>
    {
        var (random, width, greatest) = (new Random(fractionBits), 1 + exponentBits + fractionBits, (1 << exponentBits) - 1);

        // Exponents cluster at the ends and the middle, and fractions have runs of zeros, so that ties and cancellation occur.
        ulong Operand()
        {
            var exponent = Math.Clamp((random.Next(3) * greatest / 2) + random.Next(-3, 4), 0, greatest);
            var fraction = ((ulong)random.NextInt64() << random.Next(fractionBits + 1)) & ((1UL << fractionBits) - 1);
            return ((ulong)random.Next(2) << (width - 1)) | ((ulong)exponent << fractionBits) | fraction;
        }
        ulong Canonical(T x) => T.IsNaN(x) ? ((2UL * (ulong)greatest) + 1) << (fractionBits - 1) : bitsOf(x);

        // .NET rounds a fused multiply-add of halves twice, by way of a float.
        var fuses = width > 16;
        string Expected(T a, T b, T c) =>
            $"[{Canonical(a + b)},{Canonical(a - b)},{Canonical(a * b)},{Canonical(fuses ? T.FusedMultiplyAdd(a, b, c) : a * b)},{(a < b ? 1 : 0)}]";
        var rows = Enumerable.Range(0, Effort.IsThorough ? 600 : 150).Select(_ => (A: Operand(), B: Operand(), C: Operand())).ToList();
        var lines = Lines($"""
            let format = fp{width}; let even = hd modes; let v = num2bv {width};
            let fused a b c = {(fuses ? "fp_multiply_add format even a b c" : "fp_multiply format even a b")};
            let results a b c = map (\op. fst (op format even a b)) [fp_add, fp_subtract, fp_multiply] @ [fst (fused a b c), [fst (fp_less format a b)]];
            map (\(a, b, c). map bv2num (results (v a) (v b) (v c))) [{string.Join(",", rows)}];
            """);
        Assert.That(lines, Is.EqualTo([$"[{string.Join(",", rows.Select(row => Expected(number(row.A), number(row.B), number(row.C))))}]"]));
    }

    private static void Agree(string statements, params IEnumerable<Flagged>[] tables) =>
        Assert.That(Lines(statements), Is.EqualTo(tables.Select(table => $"[{string.Join(",", table)}]")));

    private static string[] Lines(string statements)
    {
        using var compilation = Outcome.Compile(Preamble + statements, "spec.fl");
        return Outcome.Of(compilation.Spec, new SessionOptions()).Lines;
    }
}
