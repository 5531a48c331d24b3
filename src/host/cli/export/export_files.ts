// `--export`: writes a test file for another runner beside each `.irt` file.
import { messageOf, orUndefined, UserError } from "../../../shared/base/errors.ts";
import {
  basename,
  dirname,
  fromFileUrl,
  isAbsolute,
  join,
  relativeSpecifier,
  resolve,
  shownPath,
} from "../../../shared/base/paths.ts";
import { INCIDENTAL } from "../../../shared/value/forms/packages.ts";
import { parseModule } from "../../compiler/syntax/parser.ts";
import { type AstNode, declaredNames } from "../../compiler/syntax/ast.ts";
import { statOf } from "../../../shared/base/files.ts";
import { TextFile } from "../../os/text_file.ts";
import { findOptionsLine } from "../../run/files/options_line.ts";
import { EXIT } from "../exit_statuses.ts";
import type { Host } from "../host.ts";
import { environmentFolder } from "../preloads.ts";
import { findFiles } from "../suite/find_files.ts";
import { type Runner, RUNNERS } from "./runners.ts";
import { addedSteps, readSteps, type Step } from "./steps.ts";
import { HELPER_FILE, TestFile } from "./test_file.ts";
import HELPERS from "./test_helpers.ts" with { type: "text" };

const MARK = "// Written by irt --export, which replaces this file until you delete this line.\n";
const ENDINGS = ["", ".ts", ".tsx", ".js", ".mjs", "/index.ts", "/index.js"];

const textOf = (path: string): string => orUndefined(() => TextFile.read(path).text) ?? "";

function specifierOf(path: string, folder: string): string {
  return JSON.stringify(relativeSpecifier(folder, path));
}

/** The file that a relative import means. Node and Deno need its whole name. */
function importedFile({ node }: Step, folder: string): string | undefined {
  if (!node.source?.value.startsWith(".")) return undefined;
  const path = resolve(folder, node.source.value);
  return [...ENDINGS.map((ending) => path + ending), path.replace(/\.js$/, ".ts")]
    .find((each) => statOf(each)?.isFile);
}

function exportedNames(text: string): string[] {
  return parseModule(text).body.flatMap((node: AstNode) => {
    if (node.type !== "ExportNamedDeclaration") return [];
    if (node.declaration) return declaredNames(node);
    return node.specifiers.map(({ exported }: AstNode) => exported.name);
  });
}

/** Statements that do what a file's options and helper files do, ahead of its own. */
function preamble(
  host: Host,
  path: string,
  steps: Step[],
): { code: string; hasSerializers: boolean } {
  const folder = dirname(path), source = textOf(path), line = findOptionsLine(source);
  const { startup, evaluator } = host.optionsFor(path, source);
  const refuse = (what: string): never => {
    throw new UserError(`${shownPath(path)}:${line?.position.line ?? 1}: cannot export ${what}`);
  };
  if (evaluator.args.length > 0) refuse("the arguments after --");
  if (startup.sandbox) refuse("the option --sandbox");
  if (startup.domFolder) refuse("the option --dom");
  if (startup.project.tsconfig) refuse("the option --tsconfig");
  const { environment, preloads } = startup;
  const place = environment &&
    specifierOf(environmentFolder(folder, environment, Deno.cwd()), folder).replace(/\/?"$/, '/"');
  const lines = place
    ? [`loadEnvironment(${JSON.stringify(environment)}, new URL(${place}, import.meta.url));`]
    : [];
  const declared = new Set(steps.flatMap(({ declares }) => declares));
  const used = new Set(steps.flatMap(({ uses }) => uses.map(({ node }) => node.name)));
  let hasSerializers = false;
  for (const { specifier } of preloads.filter(({ role }) => role !== "rc")) {
    const file = specifier.startsWith("file:") ? fromFileUrl(specifier) : specifier;
    const text = isAbsolute(file) ? textOf(file) : refuse(`-r ${file}. Import that in the file`);
    if (/\b(_eql|_yaml_eql|_throws)\b|\bautoload\b|export \*/.test(text)) {
      refuse(`what ${shownPath(file)} puts in scope, since it has checks, autoload or export *`);
    }
    hasSerializers ||= /\bserializers\b/.test(text);
    const names = exportedNames(text).filter((name) => used.has(name) && !declared.has(name));
    const clause = names.length > 0 ? `{ ${names.join(", ")} } from ` : "";
    lines.push(`import ${clause}${specifierOf(file, folder)};`);
  }
  return { code: lines.join(" "), hasSerializers };
}

function exportFile(host: Host, path: string, runner: Runner): string {
  const folder = dirname(path), own = readSteps(path, folder);
  const { code, hasSerializers } = preamble(host, path, own),
    steps = [...addedSteps(code, path), ...own];
  for (const step of steps) {
    const file = importedFile(step, folder), { start, end } = step.node.source ?? {};
    if (file) step.replace(start, end, specifierOf(file, folder));
  }
  const isLive = (step: Step): boolean => {
    const text = textOf(importedFile(step, folder) ?? "");
    return step.node.specifiers.some(({ imported }: AstNode) =>
      imported?.name && new RegExp(`export (let|var) ${RegExp.escape(imported.name)}\\b`).test(text)
    );
  };
  const text = new TestFile({ runner, hasSerializers, isLive }).write(steps);
  const target = join(folder, basename(path).replace(/(\.\w+)?$/, ".test.ts"));
  const files = new Map([[target, text]]);
  if (text.includes(`"./${HELPER_FILE}"`)) {
    const rows = INCIDENTAL.map((row) => `  ${JSON.stringify(row).replaceAll(",", ", ")},\n`);
    const helpers = HELPERS.replace(/(?<=INCIDENTAL:.*= \[)/, `\n${rows.join("")}`);
    files.set(join(folder, HELPER_FILE), helpers);
  }
  const foreign = files.keys().find((file) =>
    statOf(file) && !textOf(file).replace("\r", "").startsWith(MARK)
  );
  if (foreign) {
    throw new UserError(`${shownPath(foreign)} exists, and irt did not write it. Move it first.`);
  }
  for (const [file, content] of files) TextFile.create(file, MARK + content, { replace: true });
  return target;
}

/** Exports each file that can be, and returns the exit status. */
export function exportFiles(host: Host): number {
  const runner = RUNNERS[host.options.flags.export!], paths = findFiles(host.options.paths);
  const written = paths.flatMap((path) => {
    try {
      const target = shownPath(exportFile(host, path, runner));
      host.printer.line(`Wrote ${target}`);
      return target;
    } catch (error) {
      if (!(error instanceof UserError)) throw error;
      host.warn(messageOf(error));
      return [];
    }
  });
  if (written.length > 0) {
    host.printer.line(`Run with: ${runner.command} ${written.length > 1 ? "" : written}`.trim());
  }
  return written.length < paths.length ? EXIT.failed : EXIT.passed;
}
