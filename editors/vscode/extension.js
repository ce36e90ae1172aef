// Starts `iterproof lsp`, and shows each item's status at the end of its line.

const vscode = require("vscode");
const { LanguageClient, State } = require("vscode-languageclient/node");

/**
 * @typedef {{ status: string, range: { start: { line: number } } }} Item
 * @typedef {{ uri: string, version: number, items: Item[] }} Statuses
 */

const COLORS = {
  proved: "testing.iconPassed",
  unproved: "editorWarning.foreground",
  refuted: "editorError.foreground",
  working: "editorCodeLens.foreground",
};

/** @type {LanguageClient | undefined} */
let client;

/** @param {vscode.ExtensionContext} context */
exports.activate = async (context) => {
  /** @type {Map<string, Statuses>} */
  const files = new Map();
  const styles = Object.entries(COLORS).map(([status, color]) => {
    const after = { contentText: status, color: new vscode.ThemeColor(color), margin: "0 0 0 2em" };
    return { status, style: vscode.window.createTextEditorDecorationType({ after }) };
  });

  const show = () => {
    for (const editor of vscode.window.visibleTextEditors) {
      const { document } = editor;
      const file = files.get(document.uri.toString());
      const items = file?.version === document.version ? file.items : [];
      for (const { status, style } of styles) {
        const own = items.filter((item) => item.status === status);
        editor.setDecorations(style, own.map((item) => document.lineAt(item.range.start.line).range));
      }
    }
  };

  const command = vscode.workspace.getConfiguration("iterproof").get("path", "iterproof");
  const documentSelector = ["ocaml", "ocaml.interface"].map((language) => ({ scheme: "file", language }));
  client = new LanguageClient("iterproof", { command, args: ["lsp"] }, { documentSelector });
  context.subscriptions.push(
    ...styles.map(({ style }) => style),
    client.onNotification("iterproof/status", (/** @type {Statuses} */ file) => {
      files.set(vscode.Uri.parse(file.uri).toString(), file);
      show();
    }),
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Stopped) {
        files.clear();
        show();
      }
    }),
    vscode.window.onDidChangeVisibleTextEditors(show),
    vscode.workspace.onDidChangeTextDocument(show),
    vscode.workspace.onDidCloseTextDocument((document) => files.delete(document.uri.toString())),
  );
  await client.start();
};

exports.deactivate = () => client?.stop();
