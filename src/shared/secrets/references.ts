// Replaces the secrets in a text with references to their variables, and back:
//   <secret:API_KEY>   <secret:API_KEY:url>   <secret:base64(user:{API_KEY})>
import { UserError } from "../base/errors.ts";
import { findSecrets, findVariables } from "./find_secrets.ts";

/** How every reference starts. With nothing after it, `<secret:>` stands for this very text. */
export const REFERENCE_START = "<secret:";

const REFERENCE =
  /<secret:(?:([\w.@-]+)(?::(url|form|json))?|(base64(?:url|raw)?)\(([\w%:{}.@-]*)\))?>/g;

const encoder = new TextEncoder();
/** A text's UTF-8 bytes, one to a character, as `btoa` takes them. */
const bytesOf = (text: string): string =>
  Array.from(encoder.encode(text), (byte) => String.fromCharCode(byte)).join("");

/** The ways in which a text may write a value. The one without a name leaves it as it is. */
export const SPELLINGS: Record<string, (value: string) => string> = {
  "": (value) => value,
  url: (value) => encodeURIComponent(value.toWellFormed()),
  form: (value) => String(new URLSearchParams([["", value]])).slice(1),
  json: (value) => JSON.stringify(value).slice(1, -1),
};

const BASE64: Record<string, (bytes: string) => string> = {
  base64: (bytes) => btoa(bytes),
  base64raw: (bytes) => btoa(bytes).replaceAll("=", ""),
  base64url: (bytes) => BASE64.base64raw(bytes).replaceAll("+", "-").replaceAll("/", "_"),
};

/** Returns a function that replaces each key of a map in a text, and other text through `rest`. */
function replacer(
  replacements: Map<string, string>,
  rest = (text: string): string => text,
): (text: string) => string {
  const pattern = new RegExp(`(${[...replacements.keys()].map(RegExp.escape).join("|")})`);
  return (text) =>
    text.split(pattern).map((part, at) => at % 2 ? replacements.get(part) : rest(part)).join("");
}

/** Finds secrets at any offset of a run of base64, as in the credentials of Basic authentication. */
function base64Hider(secrets: [string, string][]): (text: string) => string {
  const names = new Map(secrets.toReversed().map(([name, value]) => [bytesOf(value), `{${name}}`]));
  const values = [...names.keys()].reverse();
  const signs = values.flatMap((bytes) =>
    [0, 1, 2].map((skip) => bytes.slice(skip, skip + 6))
      .flatMap((part) => [BASE64.base64(part), BASE64.base64url(part)])
  );
  const hasSign = new RegExp(signs.map(RegExp.escape).join("|"));
  const toTemplate = replacer(
    new Map(values.map((bytes) => [bytes, names.get(bytes)!])),
    (rest) =>
      rest.replace(/[^\w:.@-]/g, (c) => `%${c.charCodeAt(0).toString(16).padStart(2, "0")}`),
  );
  const hideRun = (run: string): string => {
    for (let skip = 0; skip < 4 && hasSign.test(run); skip++) {
      const digits = run.slice(skip).replaceAll("=", "").replaceAll("-", "+").replaceAll("_", "/");
      const bytes = atob(digits.length % 4 === 1 ? digits.slice(0, -1) : digits);
      if (!values.some((value) => bytes.includes(value))) continue;
      // Other text may follow the run with no break, and then its last group is not whole.
      for (const kept of [bytes, bytes.slice(0, bytes.length - bytes.length % 3)]) {
        for (const [name, encode] of Object.entries(BASE64)) {
          if (!run.startsWith(encode(kept), skip)) continue;
          const rest = run.slice(skip + encode(kept).length);
          return `${run.slice(0, skip)}<secret:${name}(${toTemplate(kept)})>${rest}`;
        }
      }
    }
    return run;
  };
  return (text) =>
    hasSign.test(text)
      ? text.replace(/[A-Za-z\d+/]{11,}={0,2}/g, hideRun).replace(/[\w-]{11,}={0,2}/g, hideRun)
      : text;
}

/** Returns a function that replaces the secrets that are set now, in any text. */
export function secretHider(folders?: string[]): (text: string) => string {
  const secrets = findSecrets(folders), references = new Map([[REFERENCE_START, "<secret:>"]]);
  for (const [name, value] of secrets) {
    for (const [spelling, spell] of Object.entries(SPELLINGS)) {
      const reference = `<secret:${name}${spelling && `:${spelling}`}>`;
      if (!references.has(spell(value))) references.set(spell(value), reference);
    }
  }
  return replacer(references, secrets.length > 0 ? base64Hider(secrets) : undefined);
}

/** Puts each secret back, through `escape`. Throws a `UserError` if its variable is not set. */
export function revealSecrets(text: string, escape = (secret: string): string => secret): string {
  if (!text.includes(REFERENCE_START)) return text;
  const variables = findVariables();
  const valueOf = (name: string): string => {
    if (variables.has(name)) return variables.get(name)!;
    throw new UserError(`The saved value refers to the variable ${name}, which is not set`);
  };
  return text.replace(REFERENCE, (_, name, spelling = "", base64, template) => {
    if (name) return escape(SPELLINGS[spelling](valueOf(name)));
    if (!base64) return REFERENCE_START;
    const toBytes = (_: string, inner: string, hex: string): string =>
      inner ? bytesOf(valueOf(inner)) : String.fromCharCode(parseInt(hex, 16));
    return escape(BASE64[base64](template.replace(/\{(.+?)\}|%(..)/g, toBytes)));
  });
}
