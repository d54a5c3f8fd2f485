using System.Globalization;
using System.Numerics;
using Superpower;
using Superpower.Model;

namespace Fl.Compiler.Syntax;

/// <summary>The grammar of one statement. It needs one token of lookahead, except at <c>val</c>.</summary>
internal static class Grammar
{
    private static readonly TokenListParser<TokenKind, NameExpr> AnyName = Word(TokenKind.Name, "a name").Or(Word(TokenKind.Val, "a name"));
    private static readonly TokenListParser<TokenKind, NameExpr> EqualsSign = Exactly("=");
    private static readonly TokenListParser<TokenKind, NameExpr> Comma = Word(TokenKind.Comma, "\",\"");
    private static readonly TokenListParser<TokenKind, NameExpr> Bar = Word(TokenKind.Bar, "\"|\"");
    private static readonly TokenListParser<TokenKind, NameExpr> Dot = Word(TokenKind.Dot, "\".\"");
    private static readonly TokenListParser<TokenKind, NameExpr> In = Word(TokenKind.In, "\"in\"");
    private static readonly TokenListParser<TokenKind, NameExpr> Open = Word(TokenKind.OpenRound, "\"(\"");
    private static readonly TokenListParser<TokenKind, NameExpr> Close = Word(TokenKind.CloseRound, "\")\"");
    private static readonly TokenListParser<TokenKind, NameExpr> TypeName = Word(TokenKind.Name, "a type's name", text => !Lexer.IsOperator(text));
    private static readonly TokenListParser<TokenKind, NumberExpr> Number =
        Word(TokenKind.Number, "a number").Select(word => new NumberExpr(word.Span, ValueOf(word.Text)));

    private static readonly TokenListParser<TokenKind, TypeSyntax> TypeVariable =
        Word(TokenKind.TypeVariable, "a type variable").Select(word => new TypeSyntax(word.Span, word.Text, []));

    private static readonly TokenListParser<TokenKind, TypeSyntax[]> TypeArguments = TypeVariable
        .Or(TypeName.Select(name => new TypeSyntax(name.Span, name.Text, [])))
        .Select(type => new[] { type })
        .Or(Parse.Ref(() => Type!).AtLeastOnceDelimitedBy(Comma).Between(Open, Close))
        .Named("a type");

    private static readonly TokenListParser<TokenKind, TypeSyntax> Type = Compound(Applied(TypeName));

    // Among a constructor's fields a name starts the next field, unless it is "list".
    private static readonly TokenListParser<TokenKind, TypeSyntax> Field = Compound(Applied(Exactly("list")));

    private static readonly TokenListParser<TokenKind, Expr> Expression = ExpressionOf(withCommas: true);
    private static readonly TokenListParser<TokenKind, Expr> Element = ExpressionOf(withCommas: false);

    private static readonly TokenListParser<TokenKind, Expr> Bracketed = Open
        .Then(open => Expression.AsNullable().OptionalOrDefault().Then(inner => Close.Select(close =>
            inner is null ? (Expr)new UnitExpr(open.Span.To(close.Span)) : new GroupExpr(open.Span.To(close.Span), inner))))
        .Or(Word(TokenKind.OpenSquare, "\"[\"").Then(open => Element.ManyDelimitedBy(Comma).Then(items =>
            Word(TokenKind.CloseSquare, "\"]\"").Select(close => (Expr)new ListExpr(open.Span.To(close.Span), items)))))
        .Or(Word(TokenKind.OpenCurly, "\"{\"").Then(open => Expression.Then(inner => Word(TokenKind.HasType, "\"::\"").IgnoreThen(Type).Then(type =>
            Word(TokenKind.CloseCurly, "\"}\"").Select(close => (Expr)new AnnotatedExpr(open.Span.To(close.Span), inner, type))))));

    private static readonly TokenListParser<TokenKind, Expr> Constant = Number.Select(number => (Expr)number)
        .Or(Word(TokenKind.String, "a string").Select(word => (Expr)new StringExpr(word.Span, Lexer.Unquote(word.Text))));

    private static readonly TokenListParser<TokenKind, Expr> Atom = AnyName.Select(name => (Expr)name).Or(Constant).Or(Bracketed);

    private static readonly TokenListParser<TokenKind, Expr> Pattern = Parse.Not(EqualsSign).IgnoreThen(Atom).Named("a pattern");

    private static readonly TokenListParser<TokenKind, Expr> WholePattern = Parse.ChainRight(
        Comma, Pattern.AtLeastOnce().Select(Sequence), (_, first, second) => new PairExpr(first.Span.To(second.Span), first, second));

    private static readonly TokenListParser<TokenKind, Clause> BareClause = AnyName.Or(AnyName.Between(Open, Close).Try())
        .Then(name => Pattern.Many().Then(patterns => EqualsSign.IgnoreThen(Expression).Select(body => new Clause(name, patterns, body))));

    private static readonly TokenListParser<TokenKind, Declaration> Declaration = Word(TokenKind.Let, "\"let\"").Or(Word(TokenKind.LetRec, "\"letrec\""))
        .Then(keyword => BareClause.Or(BareClause.Between(Open, Close)).Named("a name").AtLeastOnceDelimitedBy(Word(TokenKind.Also, "\"/\\\""))
            .Select(clauses => new Declaration(keyword.Span, keyword.Text == "letrec", clauses)));

    private static readonly TokenListParser<TokenKind, Statement> TypeDeclaration =
        from keyword in Word(TokenKind.LetType, "\"lettype\"")
        from heads in TypeVariable.AtLeastOnceDelimitedBy(Comma).Between(Open, Close).Or(TypeVariable.Many())
            .Then(parameters => TypeName.Select(name => new TypeHead(parameters, name))).AtLeastOnceDelimitedBy(Comma)
        from bodies in EqualsSign.IgnoreThen(AnyName.Then(name => Field.Many().Select(fields => new ConstructorSyntax(name, fields)))
            .AtLeastOnceDelimitedBy(Bar).AtLeastOnceDelimitedBy(Comma))
        select (Statement)new TypeDeclaration(heads, bodies);

    private static readonly TokenListParser<TokenKind, Statement> AbbreviationStatement =
        from name in Word(TokenKind.Abbreviation, "").IgnoreThen(TypeName)
        from type in EqualsSign.IgnoreThen(Type)
        select (Statement)new Abbreviation(name, type);

    private static readonly TokenListParser<TokenKind, Statement> InfixStatement =
        from word in Word(TokenKind.Infix, "")
        from level in Number
        from names in AnyName.AtLeastOnce()
        select (Statement)new FixityDeclaration(word.Text, level, names);

    public static readonly TokenListParser<TokenKind, Statement> Statement = Declaration
        .Then(declaration => In.IgnoreThen(Expression).Select(body => (Statement)new Evaluation(LetIn(declaration, body))).OptionalOrDefault(declaration))
        .Or(Expression.Select(expr => (Statement)new Evaluation(expr)))
        .Or(TypeDeclaration)
        .Or(AbbreviationStatement)
        .Or(InfixStatement)
        .Or(Word(TokenKind.Fix, "").Then(word => AnyName.AtLeastOnce().Select(names => (Statement)new FixityDeclaration(word.Text, null, names))))
        .Or(Word(TokenKind.BeginAbstract, "").Select(_ => (Statement)new BeginAbstract()))
        .Or(Word(TokenKind.EndAbstract, "").IgnoreThen(AnyName.Many()).Select(names => (Statement)new EndAbstract(names)))
        .Or(Word(TokenKind.PrintAll, "").Select(_ => (Statement)new PrintAll()))
        .Or(Word(TokenKind.Quit, "").Select(_ => (Statement)new Quit()))
        .Named("a statement");

    public static Span SpanOf(Token<TokenKind> token) => new(token.Position.Absolute, token.Position.Absolute + token.Span.Length);

    private static TokenListParser<TokenKind, Expr> ExpressionOf(bool withCommas)
    {
        var whole = Parse.Ref(() => withCommas ? Expression : Element);
        var atom = Parse.Ref(() => Atom);
        var val = Word(TokenKind.Val, "").Then(word => Parse.Ref(() => WholePattern).Then(pattern => EqualsSign.IgnoreThen(Expression).Then(value =>
            In.IgnoreThen(whole).Select(body => (Expr)new ValExpr(word.Span.To(body.Span), pattern, value, body)))));
        var lambda =
            from word in Word(TokenKind.Lambda, "")
            from patterns in Pattern.AtLeastOnce()
            from body in Dot.IgnoreThen(whole)
            select (Expr)new LambdaExpr(word.Span.To(body.Span), patterns, body);
        var quantifier =
            from word in Word(TokenKind.Quantifier, "")
            from name in AnyName
            from body in Dot.IgnoreThen(whole)
            select (Expr)new QuantifierExpr(word.Span.To(body.Span), word.Text == "!", name, body);
        var local = Parse.Ref(() => Declaration).Then(declaration => In.IgnoreThen(whole).Select(body => (Expr)LetIn(declaration, body)));
        var binder = lambda.Or(quantifier).Or(local);
        var later = val.Try().Or(atom).Or(binder).Many();
        var sequence = val.Or(atom).Or(binder).Named("an expression").Then(first => later.Select(rest => Sequence([first, .. rest])));
        var branches = Word(TokenKind.Then, "\"=>\"").IgnoreThen(whole).Then(then => Bar.IgnoreThen(whole).Select(otherwise => new[] { then, otherwise }));
        var afterComma = Comma.IgnoreThen(whole).Select(second => new[] { second });
        var tail = (withCommas ? branches.Or(afterComma) : branches).OptionalOrDefault([]);
        return sequence.Then(first => tail.Select(rest => rest switch
        {
            [var then, var otherwise] => new ConditionalExpr(first.Span.To(otherwise.Span), first, then, otherwise),
            [var second] => new PairExpr(first.Span.To(second.Span), first, second),
            _ => first,
        }));
    }

    private static TokenListParser<TokenKind, TypeSyntax> Applied(TokenListParser<TokenKind, NameExpr> constructor) => TypeArguments.Then(arguments =>
        (arguments.Length > 1 ? TypeName.Then(first => constructor.Many().Select(NameExpr[] (rest) => [first, .. rest])) : constructor.Many())
        .Select(names => names.Aggregate(arguments, (inner, name) => [new TypeSyntax(inner[0].Span.To(name.Span), name.Text, inner)])[0]));

    private static TokenListParser<TokenKind, TypeSyntax> Compound(TokenListParser<TokenKind, TypeSyntax> operand) => Chain("->", Chain("#", operand));

    private static TokenListParser<TokenKind, TypeSyntax> Chain(string name, TokenListParser<TokenKind, TypeSyntax> operand) =>
        Parse.ChainRight(Exactly(name), operand, (_, left, right) => new TypeSyntax(left.Span.To(right.Span), name, [left, right]));

    private static TokenListParser<TokenKind, NameExpr> Exactly(string text) => Word(TokenKind.Name, $"\"{text}\"", found => found == text);

    private static TokenListParser<TokenKind, NameExpr> Word(TokenKind kind, string description, Func<string, bool>? accepts = null)
    {
        string[] expected = [description];
        return input =>
        {
            var next = input.ConsumeToken();
            return next.HasValue && next.Value.Kind == kind && next.Value.ToStringValue() is var text && accepts?.Invoke(text) != false
                ? TokenListParserResult.Value(new NameExpr(SpanOf(next.Value), text), input, next.Remainder)
                : TokenListParserResult.Empty<TokenKind, NameExpr>(input, expected);
        };
    }

    private static BigInteger ValueOf(string digits) => digits switch
    {
        ['0', 'x' or 'X', ..] => BigInteger.Parse("0" + digits[2..], NumberStyles.HexNumber, CultureInfo.InvariantCulture),
        ['0', 'b' or 'B', ..] => BigInteger.Parse("0" + digits[2..], NumberStyles.BinaryNumber, CultureInfo.InvariantCulture),
        { Length: < 19 } => long.Parse(digits, CultureInfo.InvariantCulture),
        _ => BigInteger.Parse(digits, CultureInfo.InvariantCulture),
    };

    private static Expr Sequence(Expr[] items) => items is [var only] ? only : new SequenceExpr(items[0].Span.To(items[^1].Span), items);

    private static LetExpr LetIn(Declaration declaration, Expr body) => new(declaration.Keyword.To(body.Span), declaration, body);
}
