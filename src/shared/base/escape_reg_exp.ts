import { unicodeEscape } from "./text.ts";

/** A pattern for just this text. Unlike `RegExp.escape`, it is readable, and keeps `<secret:…>`. */
export function escapeRegExp(text: string): string {
  return text.replace(/<secret:[^>]*>|[$()*+./?[\\\]^{|}]|[\p{Cc}\u2028\u2029]/gu, (found) => {
    if (found.length > 1) return found;
    if (/[!-~]/.test(found)) return `\\${found}`;
    return found === "\n" ? "\\n" : unicodeEscape(found);
  });
}
