import { dirname, join } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/user_error.ts";
import { loadTypeScript, type TypeScript } from "../syntax/typescript.ts";
import { cached } from "./cache.ts";
import type { Declaration } from "./declaration.ts";
import { EXTRA_GLOBALS } from "./extra_globals.ts";

let loading: Promise<Declaration> | undefined;

/** The globals of the language, Deno and irt: prebuilt if the build left them, or else cached. */
export function loadBuiltinIndex(): Promise<Declaration> {
  return loading ??= readPrebuilt()
    .catch(() => cached(`globals ${Deno.version.deno} ${ownGlobals()}`, outlineGlobals))
    .catch((error) => {
      loading = undefined;
      throw error;
    });
}

/** The content of the `docs_index.json` that a build puts beside the bundled program. */
export async function buildDocsIndex(): Promise<Uint8Array> {
  return new TextEncoder().encode(JSON.stringify(await outlineGlobals()));
}

async function readPrebuilt(): Promise<Declaration> {
  return JSON.parse(await Deno.readTextFile(new URL("./docs_index.json", import.meta.url)));
}

async function outlineGlobals(): Promise<Declaration> {
  const [typescript, { outline }] = await Promise.all([loadTypeScript(), import("./outline.ts")]);
  // The language comes first: without its files this is a build, whose executable is not Deno.
  const text = [...languageDeclarations(typescript), await denoDeclarations(), ownGlobals()];
  return outline(typescript, text.join("\n"), "globals.d.ts");
}

/** The declarations that irt brings, with those of its directives where the checkout has them. */
function ownGlobals(): string {
  try {
    const types = Deno.readTextFileSync(new URL("../../../goodies/irt.d.ts", import.meta.url));
    return `${EXTRA_GLOBALS}\n${types.slice(types.lastIndexOf("\ndeclare global {"))}`;
  } catch {
    return EXTRA_GLOBALS;
  }
}

/** The text of `lib.esnext.d.ts` and of all that it refers to, oldest edition first. */
function languageDeclarations(typescript: TypeScript): string[] {
  const seen = new Set<string>();
  const collect = (folder: string, library: string): string[] => {
    if (seen.has(library)) return [];
    seen.add(library);
    const text = Deno.readTextFileSync(join(folder, `lib.${library}.d.ts`));
    const { libReferenceDirectives } = typescript.preProcessFile(text, false);
    return [...libReferenceDirectives.flatMap(({ fileName }) => collect(folder, fileName)), text];
  };
  try {
    return collect(dirname(typescript.getDefaultLibFilePath({})), "esnext");
  } catch (cause) {
    throw new UserError(
      "Cannot read the built-in docs: docs_index.json is missing or damaged. Reinstall irt.",
      { cause },
    );
  }
}

async function denoDeclarations(): Promise<string> {
  const output = await new Deno.Command(Deno.execPath(), { args: ["types"] }).output();
  const decoder = new TextDecoder();
  if (output.success) return decoder.decode(output.stdout);
  throw new UserError(`Cannot index the docs: "deno types" said ${decoder.decode(output.stderr)}`);
}
