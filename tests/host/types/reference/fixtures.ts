import { dirname, join, toFileUrl } from "../../../../src/shared/base/paths.ts";
import { lookUpDocs } from "../../../../src/host/types/reference/lookup.ts";
import type { DocEntry } from "../../../../src/host/types/reference/entry.ts";
import { renderDoc } from "../../../../src/host/types/reference/render.ts";
import { createTheme } from "../../../../src/host/terminal/report/theme.ts";

/** An entry as plain text. */
export function page(entry: DocEntry | undefined, columns = 100) {
  return entry ? renderDoc(entry, createTheme(false), columns) : "(nothing found)";
}

/** A temporary folder with these files. Use it with `using`. */
export function project(files: Record<string, string | object>) {
  const root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "irt docs é" }));
  const write = (name: string, content: string | object) => {
    Deno.mkdirSync(dirname(join(root, name)), { recursive: true });
    const text = typeof content === "string" ? content : JSON.stringify(content);
    Deno.writeTextFileSync(join(root, name), text);
  };
  for (const [name, content] of Object.entries(files)) write(name, content);
  return {
    root,
    write,
    /** The page for a dotted path in the module at `file`. */
    async exported(file: string, path: string, specifier = `./${file}`) {
      const url = toFileUrl(join(root, file));
      const parts = path.split(".").filter(Boolean);
      return page((await lookUpDocs({ kind: "export", specifier, url, path: parts }))[0]);
    },
    [Symbol.dispose]: () => Deno.removeSync(root, { recursive: true }),
  };
}
