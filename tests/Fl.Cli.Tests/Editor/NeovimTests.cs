using System.Text.RegularExpressions;

namespace Fl.Cli.Tests;

public class NeovimTests : SandboxTests
{
    private const string Session = """
        local function ask(method, extra)
          local given = vim.tbl_extend("force", vim.lsp.util.make_position_params(0, "utf-16"), extra or {})
          return select(2, next(vim.lsp.buf_request_sync(0, "textDocument/" .. method, given, 60000))).result
        end
        local function problems(count)
          vim.wait(60000, function() return #vim.diagnostic.get(0) == count end)
          print("problems " .. table.concat(vim.tbl_map(function(found) return found.lnum .. ":" .. found.col end, vim.diagnostic.get(0)), " ") .. ".")
        end
        vim.cmd("edit spec.fl")
        problems(1)
        vim.api.nvim_buf_set_lines(0, 2, 3, false, { 'let ant = "in1" is é;' })
        problems(0)
        vim.api.nvim_win_set_cursor(0, { 3, 19 })
        print(ask("hover").contents.value)
        vim.lsp.util.apply_workspace_edit(ask("rename", { newName = "high" }), "utf-16")
        vim.cmd("write")
        vim.api.nvim_win_set_cursor(0, { 3, 11 })
        print("nodes " .. table.concat(vim.tbl_map(function(item) return item.label end, ask("completion").items), " "))
        vim.api.nvim_win_set_cursor(0, { 3, 16 })
        vim.lsp.util.jump_to_location(ask("definition"), "utf-16")
        print(vim.api.nvim_get_current_line())
        """;

    [Test]
    public void The_lines_in_the_manual_make_Neovim_a_client()
    {
        var neovim = Workspace.Program("nvim");
        var manual = File.ReadAllText(Path.Combine(Workspace.Root, "docs", "editor.md"));
        Box.Write("init.lua", Regex.Match(manual, "```lua\n(.*?)```", RegexOptions.Singleline).Groups[1].Value);
        Box.Write("session.lua", Session);
        Box.Write("m.blif", ".model m\n.inputs in1\n.outputs out\n.names in1 out\n0 1\n.end\n");
        Box.Write("spec.fl", "load \"verification.fl\"; let ckt = load_exe \"m.blif\";\nlet é = T;\nlet ant = \"in2\" is é;\n");
        Box.Variables["PATH"] = $"{Path.GetDirectoryName(Sandbox.Flc)}:{Environment.GetEnvironmentVariable("PATH")}";
        var shown = Box.Execute(neovim, "--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua", "-c", "qall!").Errors;
        Assert.That(shown, Does.Contain("problems 2:10.").And.Contain("problems .").And.Contain("é :: bool").And.Contain("nodes in1 out"));
        Assert.That(shown, Does.Contain("let is {node::string}"));
        Assert.That(File.ReadAllText(Box["spec.fl"]), Does.EndWith("let high = T;\nlet ant = \"in1\" is high;\n"));
    }
}
