import { loadTypeScript } from "../syntax/typescript.ts";
import { cached } from "./cache.ts";
import type { Declaration } from "./declaration.ts";

/** The outline of a source text. Only a text never seen before needs the compiler. */
export function readOutline(text: string, fileName: string): Promise<Declaration> {
  const isDeclarations = /\.d\.[cm]?ts$/.test(fileName);
  const hasJsx = /\.(tsx|[cm]?jsx?)$/.test(fileName);
  const parsedAs = isDeclarations ? "file.d.ts" : hasJsx ? "file.tsx" : "file.ts";
  return cached(`${parsedAs} ${text}`, async () => {
    const { outline } = await import("./outline.ts");
    return outline(await loadTypeScript(), text, parsedAs);
  });
}
