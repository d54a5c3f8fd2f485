using Fl.Circuits.Verilog;

namespace Fl.Circuits.Tests;

/// <summary>The ways that are taken on Windows, tried on any system.</summary>
public class WindowsTests
{
    [Test]
    public void A_program_is_found_by_a_name_that_lacks_its_ending()
    {
        using var folder = new ScratchFolder();
        folder.Write("scripts/yosys", "");
        var program = folder.Write("bin/yosys.exe", "");
        var searchPath = $"{folder["scripts"]}{Path.PathSeparator}\"{folder["bin"]}\"";
        string[] names = ["yosys", "yosys.exe", folder["bin/yosys"], program];
        Assert.That(names.Select(name => ChildProcess.Find(name, searchPath, ".exe")), Is.All.EqualTo(program));
    }

    [Test]
    public void With_no_links_the_files_that_may_be_images_are_copied()
    {
        const string Text = "module m; initial $readmemh({\"images/\", NAME}, rom); endmodule";
        using var folder = new ScratchFolder();
        Array.ForEach(["beside.hex", "images/a.hex", "build/large.o"], name => folder.Write(name, name));
        using var scratch = new YosysFolder([], _ => { }) { MakesLinks = false };
        var source = scratch.Read(folder.Write("m.v", Text));
        scratch.LinkNeighbours(source, source);
        scratch.NoteImages(new VerilogTokens(Text, scratch));
        var beside = Path.GetDirectoryName(scratch[scratch.NameOf(source)])!;
        var entries = new DirectoryInfo(beside).GetFileSystemInfos("*", SearchOption.AllDirectories);
        Assert.That(entries.Select(entry => entry.Name), Is.EquivalentTo(new[] { "m.v", "beside.hex", "images", "a.hex" }));
        Assert.That(entries.Select(entry => entry.LinkTarget), Is.All.Null);
    }
}
