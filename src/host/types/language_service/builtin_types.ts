// The declarations that irt brings: the language's, Deno's, Node's and its own.
import { dirname, fromFileUrl, join } from "../../../shared/base/paths.ts";
import { UserError } from "../../../shared/base/errors.ts";
import { loadTypeScript, type TypeScript } from "../../compiler/syntax/typescript.ts";

/** The folder, on no disk, in which the compiler sees these declarations. */
export const BUILTIN_FOLDER = "/irt-types/";

/** Each file's text by its name. Those of Node and of the DOM are in `node/` and `dom/`. */
export type BuiltinTypes = Record<string, string>;

/** Deno leaves its timers to `@types/node`, which is too large to read for them alone. */
const TIMERS = `
declare namespace NodeJS { interface Timeout {} interface Immediate {} }

/** Calls \`callback\` with \`args\` once, no sooner than \`delay\` milliseconds from now.
 * @returns The timer, for {@link clearTimeout}. */
declare function setTimeout<Args extends unknown[]>(
  callback: (...args: Args) => void, delay?: number, ...args: Args): NodeJS.Timeout;
declare function setTimeout(callback: (_: void) => void, delay?: number): NodeJS.Timeout;

/** Calls \`callback\` with \`args\` every \`delay\` milliseconds.
 * @returns The timer, for {@link clearInterval}. */
declare function setInterval<Args extends unknown[]>(
  callback: (...args: Args) => void, delay?: number, ...args: Args): NodeJS.Timeout;

/** Calls \`callback\` with \`args\` after the event loop has handled pending input and output.
 * @returns The timer, for {@link clearImmediate}. */
declare function setImmediate<Args extends unknown[]>(
  callback: (...args: Args) => void, ...args: Args): NodeJS.Immediate;

/** Cancels a timer made by {@link setTimeout}. */
declare function clearTimeout(timer?: NodeJS.Timeout | number): void;

/** Cancels a timer made by {@link setInterval}. */
declare function clearInterval(timer?: NodeJS.Timeout | number): void;

/** Cancels a timer made by {@link setImmediate}. */
declare function clearImmediate(timer?: NodeJS.Immediate): void;
`;

/** Reads the `types.json` that a build leaves beside the program, or else gathers its content. */
export async function loadBuiltinTypes(): Promise<BuiltinTypes> {
  try {
    return JSON.parse(Deno.readTextFileSync(new URL("./types.json", import.meta.url)));
  } catch {
    return await gather().catch((cause) => {
      const message = "Cannot read the built-in types: types.json is missing or damaged.";
      throw new UserError(`${message} Reinstall irt.`, { cause });
    });
  }
}

async function gather(): Promise<BuiltinTypes> {
  // The language comes first: without its files this is a build, whose executable is not Deno.
  const language = languageTypes(await loadTypeScript());
  const deno = await new Deno.Command(Deno.execPath(), { args: ["types"] }).output();
  // A checkout that has never been online since it was installed still has all the rest.
  const node = await nodeTypesFolder().catch(() => "");
  const nodeFiles = (node ? declarationsIn(node) : [])
    .map((name) => [`node/${name}`, Deno.readTextFileSync(join(node, name))]);
  return {
    ...language,
    "deno.d.ts": new TextDecoder().decode(deno.stdout),
    "timers.d.ts": TIMERS,
    "irt.d.ts": Deno.readTextFileSync(new URL("../../../../goodies/irt.d.ts", import.meta.url)),
    ...Object.fromEntries(nodeFiles),
  };
}

/** Where Deno keeps `@types/node`. The import is what makes it fetch that with irt's packages. */
export async function nodeTypesFolder(): Promise<string> {
  const { version } =
    (await import("npm:@types/node@26.6.12/package.json", { with: { type: "json" } })).default;
  return dirname(fromFileUrl(import.meta.resolve(`npm:@types/node@${version}/package.json`)));
}

function declarationsIn(root: string, folder = ""): string[] {
  return [...Deno.readDirSync(join(root, folder))].flatMap(({ name, isDirectory }) => {
    if (!isDirectory) return name.endsWith(".d.ts") ? folder + name : [];
    return /^ts\d/.test(name) ? [] : declarationsIn(root, `${folder}${name}/`);
  }).sort();
}

/** `lib.esnext.d.ts` and all that it refers to, oldest edition first. */
function languageTypes(typescript: TypeScript): BuiltinTypes {
  const folder = dirname(typescript.getDefaultLibFilePath({}));
  const files: BuiltinTypes = {};
  const collect = (library: string): void => {
    const name = `lib.${library}.d.ts`;
    if (name in files) return;
    const text = Deno.readTextFileSync(join(folder, name));
    for (const [, more] of text.matchAll(/^\/\/\/ <reference lib="(.*)"/gm)) collect(more);
    files[name] = text;
  };
  collect("esnext");
  files["dom/index.d.ts"] = Deno.readTextFileSync(join(folder, "lib.dom.d.ts"))
    .replace(/^\/\/\/ <reference.*/gm, "");
  return files;
}
