import { ExtensionContext, window, workspace } from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

let client: LanguageClient | undefined;

export async function activate(context: ExtensionContext): Promise<void> {
    if (workspace.isTrusted) {
        await start(context);
    } else {
        context.subscriptions.push(workspace.onDidGrantWorkspaceTrust(() => start(context)));
    }
}

export async function deactivate(): Promise<void> {
    if (client?.isRunning()) {
        await client.stop();
    }
}

async function start(context: ExtensionContext): Promise<void> {
    const settings = workspace.getConfiguration("flc");
    const command = settings.get("path", "flc");
    const args = ["lsp", ...settings.get<string[]>("arguments", [])];

    // A change to a loaded file, or to a circuit, can change what is wrong with a spec.
    const fileEvents = workspace.createFileSystemWatcher("**/{.vossrc,*.{fl,v,vh,sv,svh,f,vhd,vhdl,blif,exlif,exe,aig,edif,spice,sp,sim,ntk}}");
    context.subscriptions.push(fileEvents);
    client = new LanguageClient("flc", "FL", { command, args }, { documentSelector: [{ language: "fl" }], synchronize: { fileEvents } });
    try {
        await client.start();
    } catch {
        void window.showErrorMessage(`"${command} lsp" did not start. Install flc, or give its path in the setting flc.path.`);
    }
}
