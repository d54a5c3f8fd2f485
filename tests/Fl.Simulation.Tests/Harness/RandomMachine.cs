namespace Fl.Simulation.Tests;

/// <summary>
/// A random clocked design of words, as the excitations of its nodes: registers with enables and resets, memories, gated
/// clocks, latches, buses, and arithmetic. Every bit is a node, and a word is a list of nodes.
/// </summary>
internal sealed class RandomMachine
{
    private readonly Random random;
    private readonly int width;
    private readonly List<Expression[]> words = [];
    private readonly List<Expression> clocks = [];

    public RandomMachine(Random random, int width, int parts)
    {
        (this.random, this.width) = (random, width);
        clocks.Add(Named(new(Form.X)));
        words.AddRange([Word(_ => new(Form.X)), Word(_ => new(Form.X))]);
        Inputs = Excitations.Count;
        var stored = Enumerable.Range(0, 1 + (parts / 3)).Select(_ => Word(_ => new(Form.X))).ToList();
        words.AddRange(stored);
        for (var part = 0; part < parts; part++)
        {
            words.Add(RandomPart());
        }
        stored.ForEach(Store);
    }

    /// <summary>The first nodes are the inputs, and the first of those is the clock.</summary>
    public int Inputs { get; }

    public bool UsesTop { get; private set; }

    public List<Expression> Excitations { get; } = [];

    private static Expression Zero => new(Form.Zero);

    private static Expression Not(Expression a) => new(Form.Not, 0, a);

    private static Expression And(Expression a, Expression b) => new(Form.And, 0, a, b);

    private static Expression Or(Expression a, Expression b) => new(Form.Or, 0, a, b);

    private static Expression Xor(Expression a, Expression b) => new(Form.Xor, 0, a, b);

    private static Expression Choose(Expression test, Expression then, Expression otherwise) => new(Form.Choose, 0, test, then, otherwise);

    private static Expression Previous(Expression a) => new(Form.Previous, 0, a);

    private static Expression Edge(Expression clock) => And(Previous(Not(clock)), clock);

    private Expression Named(Expression excitation)
    {
        Excitations.Add(excitation);
        return new(Form.Node, Excitations.Count - 1);
    }

    private Expression[] Word(Func<int, Expression> bit) => [.. Enumerable.Range(0, width).Select(at => Named(bit(at)))];

    private Expression[] AnyWord() => words[random.Next(words.Count)];

    private Expression AnyBit() => AnyWord()[random.Next(width)];

    private Expression AnyClock() => clocks[random.Next(clocks.Count)];

    private Expression Perhaps(Expression a) => random.Next(2) == 0 ? a : Not(a);

    private Expression[] RandomPart()
    {
        var (a, b, test, shift) = (AnyWord(), AnyWord(), AnyBit(), random.Next(width));
        return random.Next(18) switch
        {
            0 or 1 => Sum(a, b),
            2 => Sum(a, Word(_ => Perhaps(Zero))),
            3 => Ripple(a, b),
            4 => Word(at => Choose(test, a[at], b[at])),
            5 => Word(at => new(Form.Select, 0, test, Not(a[at]), b[(at + shift) % width])),
            6 => Word(at => Xor(a[at], b[width - 1 - at])),
            7 => Word(at => Or(And(a[at], test), b[Math.Min(at + shift, width - 1)])),
            8 => Word(_ => Choose(Perhaps(AnyBit()), Perhaps(AnyBit()), random.Next(4) == 0 ? Zero : AnyBit())),
            9 => Word(at => random.Next(2) == 0 ? Previous(Previous(at == shift ? Zero : a[at])) : Previous(b[at])),
            10 => Word(at => Xor(a[at], random.Next(4) == 0 ? new(Form.Driven, random.Next(Excitations.Count)) : Zero)),
            11 => Bus(a, b, test),
            12 => Gated(a, test),
            13 => Compared(a, b),
            14 => Word(at => Choose(words[0][at], a[at], a[at])),
            15 => Looped(a, b),
            _ => Memory(a, test),
        };
    }

    private Expression[] Sum(Expression[] a, Expression[] b)
    {
        var carry = random.Next(2) == 0 ? Zero : AnyBit();
        return Word(at =>
        {
            var sum = Xor(Xor(a[at], b[at]), carry);
            carry = Named(Or(And(a[at], b[at]), And(carry, Or(a[at], b[at]))));
            return sum;
        });
    }

    private Expression[] Compared(Expression[] a, Expression[] b)
    {
        var isLess = Zero;
        for (var at = 0; at < width; at++)
        {
            isLess = Named(Or(And(Not(a[at]), b[at]), And(isLess, Or(Not(a[at]), b[at]))));
        }
        return Word(at => Choose(isLess, a[at], b[at]));
    }

    /// <summary>A path of gates of any polarity, some of which also read an earlier one.</summary>
    private Expression[] Ripple(Expression[] a, Expression[] b)
    {
        List<Expression> path = [b[0]];
        for (var at = 0; at < width; at++)
        {
            var side = random.Next(8) == 0 ? path[random.Next(path.Count)] : a[at];
            path.Add(Named(And(Perhaps(path[^1]), Perhaps(side))));
        }
        return [.. path.Skip(1)];
    }

    /// <summary>A node that feeds itself, and copies of it.</summary>
    private Expression[] Looped(Expression[] a, Expression[] b)
    {
        var loop = Named(Or(a[0], And(b[0], new(Form.Node, Excitations.Count))));
        var one = Named(Not(Zero));
        return Word(_ => And(loop, one));
    }

    private Expression[] Bus(Expression[] a, Expression[] b, Expression test)
    {
        UsesTop = true;
        return Word(at => new(Form.Rails, 0, Or(a[at], test), Or(Not(a[at]), b[at])));
    }

    private Expression[] Gated(Expression[] a, Expression enable)
    {
        var clock = AnyClock();
        var latch = new Expression(Form.Node, Excitations.Count);
        Named(Choose(clock, Previous(latch), enable));
        clocks.Add(Named(And(clock, latch)));
        return a;
    }

    /// <summary>Some words are not stored, but are any others. The address bits are inputs, or anything.</summary>
    private Expression[] Memory(Expression[] data, Expression writes)
    {
        var (edge, depth) = (Edge(AnyClock()), random.Next(3) == 0 ? 1 : random.Next(4, 6));
        Expression[] Address() => [.. Enumerable.Range(0, depth).Select(_ => Perhaps(random.Next(4) == 0 ? AnyBit() : words[0][random.Next(width)]))];
        var (written, read) = (Address(), Address());
        Expression[] Cells(Expression selects)
        {
            var loads = random.Next(3) == 0 ? Previous(selects) : And(edge, Previous(selects));
            return Word(at => Choose(loads, Previous(data[at]), Previous(new(Form.Node, Excitations.Count))));
        }
        Expression[] Tree(int level, Expression selects)
        {
            if (level == depth)
            {
                return random.Next(depth) > 1 ? AnyWord() : Cells(selects);
            }
            var (upper, lower) = (Tree(level + 1, And(selects, written[level])), Tree(level + 1, And(selects, Not(written[level]))));
            Expression[] chosen = [.. upper.Zip(lower, (then, otherwise) => Choose(read[level], then, otherwise))];
            if (random.Next(40) == 0)
            {
                words.Add(Word(at => chosen[at]));
            }
            return chosen;
        }
        var port = Tree(0, writes);
        return Word(at => port[at]);
    }

    /// <summary>A latch may close a zero-delay loop, and so may a reset.</summary>
    private void Store(Expression[] word)
    {
        var (data, clock, enable, reset, kind) = (words[^random.Next(1, 4)], AnyClock(), AnyBit(), AnyBit(), random.Next(6));
        for (var at = 0; at < width; at++)
        {
            var (taken, kept) = (Previous(data[at]), Previous(word[at]));
            Excitations[word[at].Number] = kind switch
            {
                0 => Choose(clock, data[at], kept),
                1 => Choose(reset, Zero, Choose(Edge(clock), taken, kept)),
                2 => Choose(And(Edge(clock), Previous(enable)), taken, kept),
                3 => Choose(Edge(Not(clock)), Previous(Choose(reset, Zero, data[at])), kept),
                _ => Choose(Edge(clock), taken, kept),
            };
        }
    }
}
