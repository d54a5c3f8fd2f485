using Fl.Compiler.Core;
using Fl.Compiler.Libraries;
using Fl.Compiler.Types;

namespace Fl.Compiler.Emit;

internal sealed class Facade(string name, Scope own, StandardLibrary library)
{
    public IEnumerable<Definition> Definitions => [];

    public string Write(UnitWriter unit) => name + own + library + unit;
}
