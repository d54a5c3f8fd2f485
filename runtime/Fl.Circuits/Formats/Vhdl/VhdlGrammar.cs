using Superpower;
using Superpower.Model;

namespace Fl.Circuits.Vhdl;

/// <summary>The Alliance subset of VHDL. One token of look-ahead decides everything, so an error is reported where it is.</summary>
internal static class VhdlGrammar
{
    private static readonly TokenListParser<string, Word> Identifier = Tokens.Of(VhdlLexer.Identifier, lowerCase: true);
    private static readonly TokenListParser<string, Word> Number = Tokens.Of(VhdlLexer.Number);
    private static readonly TokenListParser<string, Word> Open = Key("("), Close = Key(")"), Semicolon = Key(";"), Comma = Key(","), Colon = Key(":");
    private static readonly TokenListParser<string, Word> Arrow = Key("=>"), Gets = Key("<="), When = Key("when"), End = Key("end");
    private static readonly TokenListParser<string, Word?> OptionalName = Maybe(Identifier);

    // A name is let through as a bound, so that the refusal can say what it is.
    private static readonly TokenListParser<string, Word> Bound = Number.Or(Identifier);

    private static readonly TokenListParser<string, Range> Bounds = Bound.Then(left => AnyOf("downto", "to")
        .Then(direction => Bound.Select(right => new Range(left, direction, right)))
        .OptionalOrDefault(new Range(left, null, left)));

    private static readonly TokenListParser<string, Range?> OptionalRange = Maybe(Open.IgnoreThen(Bounds).Then(range => Close.Value(range)));

    private static readonly TokenListParser<string, Word?> OptionalAttribute = Maybe(Key("'").IgnoreThen(Identifier));

    private static readonly TokenListParser<string, Expression> Expression = Parse.Ref(() => Logic!);

    private static readonly TokenListParser<string, Expression> Others =
        Key("others").IgnoreThen(Arrow).IgnoreThen(Expression).Select(Expression (bit) => new Fill(bit));

    private static readonly TokenListParser<string, Expression> Primary =
        Identifier.Then(NameAfter).Select(Expression (name) => name)
            .Or(Tokens.Of(VhdlLexer.Quoted, lowerCase: true).Select(Expression (word) => new Literal(word)))
            .Or(Open.IgnoreThen(Expression.Or(Others)).Then(inner => Close.Value(inner)));

    private static readonly TokenListParser<string, Expression> Factor =
        Key("not").Many().Then(nots => nots.Length % 2 == 0 ? Primary : Primary.Select(Expression (operand) => new Negation(operand)));

    private static readonly TokenListParser<string, Expression> Logic =
        Chained(Chained(Chained(Factor, Key("&")), AnyOf("=", "/=")), AnyOf("and", "or", "xor", "nand", "nor", "xnor"));

    private static readonly TokenListParser<string, Time?> After =
        Maybe(Key("after").IgnoreThen(Number).Then(amount => Identifier.Select(unit => new Time(amount, unit))));

    private static readonly TokenListParser<string, Branch> Waveform = Expression.Then(value => After.Select(after => new Branch(value, after, null, [])));

    private static readonly TokenListParser<string, Expression?> Condition = Maybe(When.IgnoreThen(Expression));

    private static readonly TokenListParser<string, Branch[]> Conditional =
        Waveform.Then(branch => Condition.Select(condition => branch with { Condition = condition })).AtLeastOnceDelimitedBy(Key("else"));

    private static readonly TokenListParser<string, Expression?[]> Choices = When.IgnoreThen(OrNull(Expression, "others").AtLeastOnceDelimitedBy(Key("|")));

    private static readonly TokenListParser<string, Branch[]> Selected =
        Waveform.Then(branch => Choices.Select(choices => branch with { Choices = choices })).AtLeastOnceDelimitedBy(Comma);

    private static readonly TokenListParser<string, Word?> GetsGuarded = Gets.IgnoreThen(Maybe(Key("guarded")));

    private static readonly TokenListParser<string, Statement> Unlabelled =
        (from selector in Key("with").IgnoreThen(Expression)
         from target in Key("select").IgnoreThen(Identifier).Then(NameAfter)
         from guarded in GetsGuarded
         from branches in Selected
         select (Statement)new Assignment(target, guarded is not null, selector, branches))
        .Or(from start in Key("assert")
            from report in Expression.IgnoreThen(Maybe(Key("report").IgnoreThen(Expression)))
            from severity in Maybe(Key("severity").IgnoreThen(Identifier))
            select (Statement)new Assertion(start.Offset, severity));

    private static readonly TokenListParser<string, Statement[]> Body =
        Unlabelled.Or(Identifier.Then(first => AssignmentAfter(first).Or(Colon.IgnoreThen(Labelled(first)))))
            .Then(statement => Semicolon.Value(statement))
            .Many();

    private static readonly TokenListParser<string, Statement> Block =
        from guard in Key("block").IgnoreThen(Maybe(Open.IgnoreThen(Expression).Then(inner => Close.Value(inner))))
        from body in Maybe(Key("is")).IgnoreThen(Key("begin")).IgnoreThen(Body)
        from end in End.IgnoreThen(Key("block")).IgnoreThen(OptionalName)
        select (Statement)new Block(guard, body);

    private static readonly TokenListParser<string, Expression?> Actual = OrPlainName(OrNull(Expression, "open"));

    private static readonly TokenListParser<string, Association> Connection = Actual.Then(first =>
        Arrow.IgnoreThen(Actual).Select(actual => new Association(first, actual)).OptionalOrDefault(new Association(null, first)));

    private static readonly TokenListParser<string, Association[]> PortMap = Key("port").IgnoreThen(Key("map")).IgnoreThen(Open)
        .IgnoreThen(Connection.AtLeastOnceDelimitedBy(Comma))
        .Then(associations => Close.Value(associations));

    private static readonly TokenListParser<string, Word[]> Names = Identifier.AtLeastOnceDelimitedBy(Comma);
    private static readonly TokenListParser<string, Word?> Mode = Colon.IgnoreThen(Maybe(AnyOf("in", "out", "inout", "linkage", "buffer")));
    private static readonly TokenListParser<string, Word?> Kind = Maybe(AnyOf("bus", "register"));
    private static readonly TokenListParser<string, Expression?> Initial = Maybe(Key(":=").IgnoreThen(Expression));

    private static readonly TokenListParser<string, Objects[]> Header = Maybe(Tokens.Of(VhdlLexer.Skipped).IgnoreThen(Semicolon)).IgnoreThen(
        Key("port").IgnoreThen(Open).IgnoreThen(Maybe(Key("signal")).IgnoreThen(ObjectsOf(null)).AtLeastOnceDelimitedBy(Semicolon))
            .Then(ports => Close.IgnoreThen(Semicolon).Value(ports)).OptionalOrDefault([]));

    private static readonly TokenListParser<string, Declaration> Declaration =
        AnyOf("signal", "constant").Then(word => ObjectsOf(word.Text)).Select(Declaration (objects) => objects)
            .Or(InterfaceOf("component"))
            .Then(declaration => Semicolon.Value(declaration));

    private static readonly TokenListParser<string, Declaration> Unit = InterfaceOf("entity")
        .Or(from entity in Key("architecture").IgnoreThen(Identifier).IgnoreThen(Key("of")).IgnoreThen(Identifier)
            from declarations in Key("is").IgnoreThen(Declaration.Many())
            from body in Key("begin").IgnoreThen(Body)
            from end in End.IgnoreThen(Maybe(Key("architecture"))).IgnoreThen(OptionalName)
            select (Declaration)new Architecture(entity, declarations, body))
        .Then(unit => Semicolon.Value(unit));

    public static Declaration[] Read(NetlistFile file) => VhdlLexer.Read(file).Parse(Unit.AtLeastOnce());

    private static TokenListParser<string, Word> Key(string kind) => Tokens.Of(kind, lowerCase: true);

    private static TokenListParser<string, Word> AnyOf(params string[] kinds) => kinds.Select(Key).Aggregate((either, other) => either.Or(other));

    private static TokenListParser<string, T?> Maybe<T>(TokenListParser<string, T> parser)
        where T : class => parser.OptionalOrDefault<string, T>(null!)!;

    private static TokenListParser<string, Expression?> OrNull(TokenListParser<string, Expression> parser, string keyword) =>
        Key(keyword).Value((Expression)null!).Or(parser)!;

    // Nearly every word of a structural netlist is a name alone in a port map, and trying every operator after it is most of the work.
    private static TokenListParser<string, Expression?> OrPlainName(TokenListParser<string, Expression?> other) => input =>
    {
        var name = Identifier(input);
        var range = name.HasValue && KindAt(name.Remainder) == "("
            ? OptionalRange(name.Remainder)
            : TokenListParserResult.Value<string, Range?>(null, input, name.Remainder);
        return name.HasValue && range.HasValue && KindAt(range.Remainder) is "," or ")" or "=>"
            ? TokenListParserResult.Value<string, Expression?>(new Name(name.Value, range.Value, null), input, range.Remainder)
            : other(input);
    };

    private static string? KindAt(TokenList<string> input) => input.IsAtEnd ? null : input.ConsumeToken().Value.Kind;

    private static TokenListParser<string, Name> NameAfter(Word word) =>
        OptionalRange.Then(range => OptionalAttribute.Select(attribute => new Name(word, range, attribute)));

    private static TokenListParser<string, Expression> Chained(TokenListParser<string, Expression> operand, TokenListParser<string, Word> joiner)
    {
        var links = joiner.Then(word => operand.Select(next => new Link(word, next))).Many();
        return operand.Then(first => links.Select(rest => rest.Length == 0 ? first : new Chain(first, rest)));
    }

    private static TokenListParser<string, Statement> AssignmentAfter(Word first) =>
        from target in NameAfter(first)
        from guarded in GetsGuarded
        from branches in Conditional
        select (Statement)new Assignment(target, guarded is not null, null, branches);

    private static TokenListParser<string, Statement> Labelled(Word label) => Block.Or(Unlabelled).Or(
        Maybe(Key("component")).IgnoreThen(Identifier)
            .Then(name => PortMap.Select(Statement (map) => new Instantiation(label, name, map)).Or(AssignmentAfter(name))));

    private static TokenListParser<string, Objects> ObjectsOf(string? keyword) =>
        from names in Names
        from mode in Mode
        from type in Identifier
        from range in OptionalRange
        from kind in Kind
        from value in Initial
        select new Objects(names, keyword ?? mode?.Text ?? "in", type, range, kind, value);

    private static TokenListParser<string, Declaration> InterfaceOf(string keyword) =>
        from name in Key(keyword).IgnoreThen(Identifier)
        from ports in Maybe(Key("is")).IgnoreThen(Header)
        from end in End.IgnoreThen(Maybe(Key(keyword))).IgnoreThen(OptionalName)
        select (Declaration)new Interface(name, ports);
}
