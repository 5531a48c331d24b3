import assert from "node:assert/strict";
import oniguruma from "npm:vscode-oniguruma@2.0.1";
import textmate from "npm:vscode-textmate@9.4.0";
import typescriptGrammar from "npm:tm-grammars@1.32.22/grammars/typescript.json" with {
  type: "json",
};
import { DIRECTIVES } from "../../src/shared/code/directive_names.ts";
import { fromFileUrl } from "../../src/shared/base/paths.ts";
import { startTerminal } from "../support/terminal.ts";

const path = (relative: string) => fromFileUrl(new URL(relative, import.meta.url));
const SAMPLE = path("sample.irt");
const TEXT = Deno.readTextFileSync(SAMPLE);

/** Where each kind of text starts in the sample. */
const PROBES = {
  comment: "desc in",
  keyword: "const cart",
  directive: "desc(",
  yamlDirective: "_yaml_eql",
  placeholder: "_any",
  yamlTag: "Point",
  yamlKey: "price",
  helper: "capture",
  string: "irt in",
  nestedDirective: "irt(",
  template: "plain",
};

function positionOf(text: string) {
  const before = TEXT.slice(0, TEXT.indexOf(text)).split("\n");
  return { row: before.length - 1, column: before.at(-1)!.length };
}

const POSITIONS = Object.values(PROBES).map(positionOf);
const byProbe = (found: string[]) =>
  Object.fromEntries(Object.keys(PROBES).map((probe, index) => [probe, found[index]]));

function run(program: string, args: string[]) {
  const { stdout, stderr, success } = new Deno.Command(program, { args }).outputSync();
  const text = new TextDecoder().decode(stdout) + new TextDecoder().decode(stderr);
  assert.ok(success, text);
  return text;
}

function isMissing(program: string, version: RegExp) {
  try {
    return !version.test(run(program, ["--version"]));
  } catch {
    return true;
  }
}

for (const editor of ["vim", "nvim"]) {
  Deno.test(`${editor} highlights a .irt file`, { ignore: isMissing(editor, /VIM/) }, () => {
    const output = Deno.makeTempFileSync();
    const groups = POSITIONS.map(({ row, column }) =>
      `synIDattr(synIDtrans(synID(${row + 1}, ${column + 1}, 1)), 'name')`
    );
    try {
      run(editor, [
        ...["-u", "NONE", "-i", "NONE", "-N", "-n", "-es"],
        ...["-c", `let &rtp = '${path("../../goodies/vim")},' . $VIMRUNTIME`],
        ...["-c", "filetype plugin indent on | syntax on", "-c", "doautocmd BufRead"],
        ...["-c", `call writefile([${groups}], '${output}')`, "-c", "qa!", SAMPLE],
      ]);
      const { keyword, ...found } = byProbe(Deno.readTextFileSync(output).split(/\r?\n/));
      assert.match(keyword, /^(Identifier|Statement|Keyword)$/);
      const text = found.string;
      assert.match(text, /^(Constant|String)$/);
      assert.match(found.helper, /^(Identifier|Function)$/);
      assert.deepEqual(found, {
        ...found,
        comment: "Comment",
        directive: "PreProc",
        yamlDirective: "PreProc",
        placeholder: "Special",
        yamlTag: "Type",
        yamlKey: "Identifier",
        nestedDirective: "PreProc",
        template: text,
      });
    } finally {
      Deno.removeSync(output);
    }
  });
}

Deno.test("Emacs highlights a .irt file", { ignore: isMissing("emacs", /GNU Emacs/) }, () => {
  const points = Object.values(PROBES).map((text) => TEXT.indexOf(text) + 1).join(" ");
  const faces = run("emacs", [
    ...["-Q", "--batch", "-l", path("../../goodies/emacs/irt-mode.el"), SAMPLE, "--eval"],
    `(progn (font-lock-ensure) (dolist (at '(${points})) (print (get-text-property at 'face))))`,
  ]);
  assert.deepEqual(byProbe(faces.trim().replace(/font-lock-|-face/g, "").split(/\s+/)), {
    comment: "comment",
    keyword: "keyword",
    directive: "preprocessor",
    yamlDirective: "preprocessor",
    placeholder: "builtin",
    yamlTag: "type",
    yamlKey: "variable-name",
    helper: "builtin",
    string: "string",
    nestedDirective: "preprocessor",
    template: "string",
  });
});

Deno.test("nano highlights a .irt file", { ignore: isMissing("nano", /GNU nano/) }, async () => {
  const rcFile = path("../../goodies/nano/irt.nanorc");
  await using nano = startTerminal("nano", ["--view", "--rcfile", rcFile, SAMPLE], { rows: 30 });
  assert.doesNotMatch(await nano.waitFor("plain: template"), /Mistakes/);
  assert.deepEqual(byProbe(POSITIONS.map(({ row, column }) => nano.cell(row + 1, column).color)), {
    comment: "gray",
    keyword: "magenta",
    directive: "blue",
    yamlDirective: "blue",
    placeholder: "cyan",
    yamlTag: "green",
    yamlKey: "green",
    helper: "cyan",
    string: "green",
    nestedDirective: "blue",
    template: "green",
  });
});

Deno.test("VS Code's tokenizer highlights a .irt file", async () => {
  const read = (name: string) =>
    JSON.parse(Deno.readTextFileSync(path(`../../goodies/vscode/${name}`)));
  const [{ scopeName, path: grammarFile }] = read("package.json").contributes.grammars;
  const wasm = import.meta.resolve("npm:vscode-oniguruma@2.0.1/release/onig.wasm");
  await oniguruma.loadWASM(Deno.readFileSync(new URL(wasm)).buffer);
  const grammar = await new textmate.Registry({
    onigLib: Promise.resolve(oniguruma),
    loadGrammar: (scope: string) =>
      Promise.resolve(scope === scopeName ? read(grammarFile) : typescriptGrammar),
  }).loadGrammar(scopeName);
  let state = textmate.INITIAL;
  const lines = TEXT.split("\n").map((line) => {
    const { tokens, ruleStack } = grammar!.tokenizeLine(line, state);
    state = ruleStack;
    return tokens;
  });
  const scopes = POSITIONS.map(({ row, column }) =>
    lines[row].find(({ endIndex }) => column < endIndex)!.scopes.at(-1)!
  );
  assert.deepEqual(byProbe(scopes), {
    comment: "comment.line.double-slash.ts",
    keyword: "storage.type.ts",
    directive: "keyword.control.directive.irt",
    yamlDirective: "keyword.control.directive.irt",
    placeholder: "support.function.placeholder.irt",
    yamlTag: "storage.type.tag.yaml.irt",
    yamlKey: "entity.name.tag.yaml.irt",
    helper: "support.function.helper.irt",
    string: "string.quoted.double.ts",
    nestedDirective: "keyword.control.directive.irt",
    template: "string.template.ts",
  });
});

Deno.test("every goody names every directive", () => {
  const files = ["nano/irt.nanorc", "vim/syntax/irt.vim", "emacs/irt-mode.el", "irt.d.ts"];
  for (const file of [...files, "vscode/syntaxes/irt.tmLanguage.json"]) {
    const words = new Set(Deno.readTextFileSync(path(`../../goodies/${file}`)).split(/\W+/));
    assert.deepEqual([...DIRECTIVES].filter((name) => !words.has(name)), [], file);
  }
});
