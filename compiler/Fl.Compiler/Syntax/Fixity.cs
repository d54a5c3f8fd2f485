using System.Globalization;

namespace Fl.Compiler.Syntax;

/// <summary>How an operator binds. On one level, those that associate to the right bind tighter.</summary>
internal sealed record Fixity(string Keyword, int Level = 0)
{
    public bool IsPostfix => Keyword == "postfix";

    public bool IsInfix => Keyword is "infix" or "infixr";

    private int Power => 2 * Level + (Keyword == "infixr" ? 1 : 0);

    public static Fixity Parse(string text) =>
        text.Split(' ') is [var keyword, var level] ? new(keyword, int.Parse(level, CultureInfo.InvariantCulture)) : new(text);

    /// <summary>Turns a flat sequence into calls.</summary>
    public static Expr Resolve(SequenceExpr sequence, Func<string, Fixity?> fixityOf, StatementText text) =>
        new Resolver(sequence.Items, fixityOf, text).Operation(0);

    public override string ToString() => IsInfix ? $"{Keyword} {Level}" : Keyword;

    private sealed class Resolver(Expr[] items, Func<string, Fixity?> fixityOf, StatementText text)
    {
        private int next;

        private Fixity? Ahead => next < items.Length && items[next] is NameExpr name ? fixityOf(name.Text) : null;

        public Expr Operation(int leastPower)
        {
            var left = Operand();
            while (Ahead is { IsInfix: true } fixity && fixity.Power >= leastPower)
            {
                var name = (NameExpr)items[next++];
                if (next == items.Length)
                {
                    throw Messages.MissingOperand(text.Locate(name.Span), name.Text);
                }
                var right = Operation(fixity.Power | 1);
                left = new CallExpr(left.Span.To(right.Span), name, [left, right], IsInfix: true);
            }
            return left;
        }

        private Expr Operand()
        {
            var operand = Application();
            while (Ahead is { IsPostfix: true })
            {
                var name = items[next++];
                operand = Applied(new CallExpr(operand.Span.To(name.Span), name, [operand]));
            }
            return operand;
        }

        private Expr Application()
        {
            var head = items[next++];
            if (head is NameExpr { Text: "-" } && next < items.Length)
            {
                var operand = Application();
                var whole = head.Span.To(operand.Span);
                return operand is NumberExpr number ? new NumberExpr(whole, -number.Value) : new NegationExpr(whole, operand);
            }
            return Applied(head);
        }

        private Expr Applied(Expr function)
        {
            var first = next;
            while (next < items.Length && Ahead is null or { IsInfix: false, IsPostfix: false })
            {
                next++;
            }
            return next == first ? function : new CallExpr(function.Span.To(items[next - 1].Span), function, items[first..next]);
        }
    }
}
