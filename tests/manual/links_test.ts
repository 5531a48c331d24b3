import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { ROOT } from "../support/irt.ts";
import { PAGES } from "./pages.ts";

/** The links within the repository, as paths from its root. */
function linksOf({ path, prose }) {
  return [...prose.matchAll(/\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]+))?\)/g)].map((
    [, file, anchor],
  ) => ({ target: file ? posix.join(posix.dirname(path), file) : path, anchor }));
}

/** The anchors that GitHub gives a page's headings. */
function anchorsOf(path: string) {
  const prose = PAGES.find((page) => page.path === path)?.prose ?? "";
  return [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")
  );
}

Deno.test("every link leads to a file, and to a heading in it", () => {
  const broken = PAGES.flatMap((page) =>
    linksOf(page).filter(({ target, anchor }) =>
      !existsSync(join(ROOT, target)) || (anchor && !anchorsOf(target).includes(anchor))
    ).map(({ target, anchor }) => `${page.path}: ${target}${anchor ? `#${anchor}` : ""}`)
  );
  assert.deepEqual(broken, []);
});

Deno.test("every source file that a page names exists", () => {
  const named = PAGES.flatMap(({ prose }) => prose.match(/(?<=`)src\/[\w/.]+(?=`)/g) ?? []);
  assert.ok(named.length > 0);
  assert.deepEqual(named.filter((path) => !existsSync(join(ROOT, path))), []);
});

Deno.test("the README links to every page", () => {
  const [readme, ...pages] = PAGES;
  const linked = linksOf(readme).map(({ target }) => target);
  assert.deepEqual(pages.map(({ path }) => path).filter((path) => !linked.includes(path)), []);
});
