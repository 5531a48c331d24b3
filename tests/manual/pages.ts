import { join } from "node:path";
import { ROOT } from "../support/irt.ts";

const FENCED = /^(`{3,})(.*?)(?: file=(\S+))?\n([^]*?)^\1$/gm;

const paths = [
  "README.md",
  "CONTRIBUTING.md",
  ...[...Deno.readDirSync(join(ROOT, "docs"))].map(({ name }) => `docs/${name}`).sort(),
];

/** The README and the docs, each as its fenced blocks and the prose around them. */
export const PAGES = paths.filter((path) => path.endsWith(".md")).map((path) => {
  const text = Deno.readTextFileSync(join(ROOT, path));
  const blocks = [...text.matchAll(FENCED)].map(([, , language, file, body]) => ({
    language,
    file,
    body,
  }));
  return { path, text, blocks, prose: text.replace(FENCED, "") };
});
