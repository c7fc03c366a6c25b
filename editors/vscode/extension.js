// Runs `csev lsp`, and starts it afresh when a setting changes.
const vscode = require("vscode");
const { LanguageClient } = require("vscode-languageclient/node");

let client;

async function start() {
  const settings = vscode.workspace.getConfiguration("csev");
  const documentSelector = [{ scheme: "file", language: "cse" }, { scheme: "untitled", language: "cse" }];
  if (settings.get("checkC")) documentSelector.push({ scheme: "file", language: "c" });
  const server = { command: settings.get("path"), args: ["lsp", ...settings.get("options")] };
  client = new LanguageClient("csev", "csev", server, { documentSelector });
  await client.start();
}

async function stop() {
  if (client?.isRunning()) await client.stop();
}

exports.activate = (context) => {
  context.subscriptions.push(vscode.workspace.onDidChangeConfiguration(async (change) => {
    if (!change.affectsConfiguration("csev")) return;
    await stop();
    await start();
  }));
  return start();
};
exports.deactivate = stop;
