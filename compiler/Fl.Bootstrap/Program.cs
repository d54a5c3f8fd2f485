using Fl.Bootstrap;
using Fl.Diagnostics;
using Fl.Runtime.Limits;

// usage: Fl.Bootstrap LIBRARY_FOLDER OUTPUT_DLL VERSION
try
{
    using var thread = new DeepThread();
    thread.Run(() => new LibraryBuilder(args[0]).Build(args[1], args[2]));
    return 0;
}
catch (DiagnosticException refusal)
{
    Console.Error.WriteLine(refusal.Diagnostic);
    return 1;
}
