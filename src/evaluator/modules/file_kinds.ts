import { OWN_CODE } from "../../shared/base/entry_points.ts";
import { displayPath } from "../../shared/base/paths.ts";
import { messageOf } from "../../shared/base/errors.ts";
import { isPackageUrl } from "../../shared/code/script_names.ts";
import { placeError } from "../errors/stack_traces.ts";

/** The kinds of file that load as one value. */
export type DataKind = "json" | "text" | "bytes" | "styles" | "classNames" | "asset";

/** The kinds of file that irt loads by itself. */
export type FileKind = "code" | DataKind;

const STYLES = /\.(css|s[ac]ss|less|styl(us)?|p(ost)?css)$/i;
const ASSET =
  /\.(svg|a?png|jpe?g|gif|webp|avif|ico|bmp|tiff?|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf)$/i;

/** How irt loads the file at a URL. It leaves the rest to Deno: packages, addons and Wasm. */
export function kindOf(url: string, attributes?: Record<string, string>): FileKind | undefined {
  if (!url.startsWith("file:") || url.startsWith(OWN_CODE)) return undefined;
  const [, path, query] = /^([^?#]*)(.*)$/s.exec(url)!;
  const type = attributes?.type;
  if (type === "text" || /^\?raw\b/.test(query)) return "text";
  if (/(?<!\.module)\.css$/.test(path) && /^\?inline\b/.test(query)) return "text";
  if (type !== undefined) return type === "json" || type === "bytes" ? type : undefined;
  if (ASSET.test(path) || /^\?url\b/.test(query)) return "asset";
  if (STYLES.test(path)) return /\.module\.\w+$/i.test(path) ? "classNames" : "styles";
  if (path.endsWith(".json")) return "json";
  // Deno strips no types in a package, though some ship their source.
  if (/\.([cm]?ts|[jt]sx)$/.test(path)) return "code";
  return isPackageUrl(path) || !/(\.[cm]?js|\/[^./]*)$/.test(path) ? undefined : "code";
}

/** What a CSS module exports: each name that is asked for, as itself. */
function classNames(): object {
  // Any other answer to these would make it a promise, or a module with a default of its own.
  const isName = (key: PropertyKey): boolean =>
    typeof key === "string" && !/^(then|toJSON|__esModule)$/.test(key) && !(key in {});
  return new Proxy({}, {
    get: (target, key) => isName(key) ? key : Reflect.get(target, key),
    has: (target, key) => isName(key) || key in target,
  });
}

/** The value of a data file. `readText` is called only for a kind that needs the text. */
export function readData(kind: DataKind, path: string, readText: () => string): unknown {
  if (kind === "asset") return path;
  if (kind === "bytes") return Deno.readFileSync(path);
  if (kind === "text") return readText();
  if (kind !== "json") return kind === "styles" ? {} : classNames();
  const text = readText();
  try {
    return JSON.parse(text);
  } catch (error) {
    const [, line = 1, column = 1] = /line (\d+) column (\d+)/.exec(messageOf(error)) ?? [];
    const place = { file: path, line: Number(line), column: Number(column) };
    throw placeError(new SyntaxError(`${displayPath(path)}: ${messageOf(error)}`), place);
  }
}
