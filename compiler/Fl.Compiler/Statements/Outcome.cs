using Fl.Compiler.Core;
using Fl.Compiler.Types;
using Fl.Diagnostics;

namespace Fl.Compiler.Statements;

/// <summary>What reading a statement gave.</summary>
internal abstract record Outcome;

internal sealed record Declared(IReadOnlyList<Symbol> Symbols) : Outcome;

/// <summary>A statement to run.</summary>
internal sealed record Runnable(Definition Statement) : Outcome;

/// <summary>Text for standard output that the compiler itself knows, such as help.</summary>
internal sealed record Answer(string Text) : Outcome;

internal sealed record Reported(Diagnostic Diagnostic) : Outcome;

internal sealed record Quitted(Location Place, bool SkipsStatements) : Outcome;
