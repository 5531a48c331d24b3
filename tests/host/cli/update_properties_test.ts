// Each property draws many files from one seed, and updates them all in a single start of irt.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { differingSources, fc, valueSource } from "../../support/arbitrary_values.ts";
import { assertHas, assertPassed, Project } from "../../support/irt.ts";

const seed = Number(Deno.env.get("IRT_TEST_SEED") ?? 20261220);
const ARGS = [".", "--no-isolate", "--jobs", "1", "--reporter", "dot"];

const utf16be = (text: string) => Buffer.from(text, "utf16le").swap16();
const ENCODINGS = {
  "utf-8": { mark: "", encode: (text: string) => Buffer.from(text) },
  "utf-8 with a mark": { mark: "\ufeff", encode: (text: string) => Buffer.from(text) },
  "utf-16le": { mark: "\ufeff", encode: (text: string) => Buffer.from(text, "utf16le") },
  "utf-16be": { mark: "\ufeff", encode: utf16be },
  "windows-1252": {
    mark: "",
    encode: (text: string) => Buffer.from(text.replace(/[^\0-\xff]/g, "\x80"), "latin1"),
  },
};

const layout = fc.record({
  encoding: fc.constantFrom(...Object.keys(ENCODINGS) as (keyof typeof ENCODINGS)[]),
  eol: fc.constantFrom("\n", "\r\n", "\r"),
  head: fc.constantFrom("", "#!/usr/bin/env irt\n"),
  ending: fc.constantFrom("", "\n", "\n\n \t"),
  places: fc.array(
    fc.record({
      indent: fc.constantFrom("", "", " ", "\t", "   \t ", "       "),
      above: fc.constantFrom("", "\n", "// _eql(0) 👩‍👩‍👧 é\n", "/* `\n${ */\n", "0; _eql( 0x0 )\n"),
      before: fc.constantFrom("", "/* 😀 */ ", 'desc("☂️ _eql(1)"); '),
      after: fc.constantFrom("", ";", " ;  ", "; // 😀 ) `", " /* é */"),
    }),
    { minLength: 6, maxLength: 6 },
  ),
});
type Layout = typeof layout extends fc.Arbitrary<infer T> ? T : never;

/** A file, as the fixed pieces that stand around its differing tests. */
function fixedPieces({ encoding, head, ending, places }: Layout, first: number): string[] {
  const pieces = [`${ENCODINGS[encoding].mark}${head}import { values } from "./values.js"; // é`];
  places.forEach(({ indent, above, before, after }, n) => {
    pieces[n] += `\n${above}${indent}values[${first + n}]();\n${indent}${before}`;
    pieces.push(after);
  });
  return pieces.with(-1, pieces.at(-1) + ending);
}

/** Generated files, whose tests each check one value of a module. */
class Files {
  readonly project = new Project();
  readonly tests: number;
  readonly #layouts: Layout[];

  constructor(layouts: Layout[], calls: string[]) {
    this.#layouts = layouts;
    this.tests = calls.length +
      layouts.flatMap(({ places }) => places).filter(({ above }) => above[0] === "0").length;
    layouts.forEach((each, n) => {
      const text = fixedPieces(each, 6 * n).reduce((all, piece, at) =>
        all + calls[6 * n + at - 1] + piece
      );
      this.project.write(`${n}.irt`, this.#encode(n, text));
    });
  }

  setValues(sources: string[]): void {
    const functions = sources.map((source) => `() => (${source})`);
    this.project.write("values.js", `export const values = [\n${functions.join(",\n")}\n];`);
  }

  /** Updates, and checks that the files pass and that all but their tests' calls is as it was. */
  async update(): Promise<void> {
    const { code, output } = await this.project.run([...ARGS, "--update"]);
    assert.equal(code, 0, output.slice(output.indexOf("Not updated")).slice(-3000));
    const updated = this.#bytes();
    updated.forEach((bytes, n) => this.#checkPieces(bytes, n));
    assertPassed(await this.project.run([...ARGS, "--update"]), this.tests);
    assert.deepEqual(this.#bytes(), updated);
  }

  #bytes(): Buffer[] {
    return this.#layouts.map((_, n) =>
      Buffer.from(Deno.readFileSync(this.project.path(`${n}.irt`)))
    );
  }

  #encode(n: number, text: string): Buffer {
    const { encoding, eol } = this.#layouts[n];
    return ENCODINGS[encoding].encode(text.replaceAll("\n", eol));
  }

  #checkPieces(bytes: Buffer, n: number): void {
    const pattern = (text: string) => RegExp.escape(this.#encode(n, text).toString("latin1"));
    const [start, end] = [["_eql(", "_yaml_eql("].map(pattern).join("|"), pattern(")")];
    const pieces = fixedPieces(this.#layouts[n], 6 * n).map(pattern);
    assert.match(bytes.toString("latin1"), new RegExp(`^${pieces.join(`(${start})[^]*?${end}`)}$`));
    const { encoding, eol } = this.#layouts[n];
    const text = new TextDecoder(encoding.split(" ")[0], { fatal: true }).decode(bytes);
    assert.deepEqual([...new Set(text.match(/\r\n?|\n/g))], [eol]);
  }

  [Symbol.dispose](): void {
    this.project[Symbol.dispose]();
  }
}

const FILES = 25;
const sample = <T>(arbitrary: fc.Arbitrary<T>, numRuns = 6 * FILES) =>
  fc.sample(arbitrary, { seed, numRuns });

Deno.test("--update follows any value, in any file, and changes nothing else", async () => {
  const pairs = await sample(differingSources);
  const empty = await sample(fc.constantFrom("_eql()", "_yaml_eql()", "_yaml_eql(`none`)"));
  using files = new Files(await sample(layout, FILES), empty);
  for (const sources of [await sample(valueSource), ...[0, 1].map((n) => pairs.map((p) => p[n]))]) {
    files.setValues(sources);
    await files.update();
  }
  // What was saved is exact: the near misses from before fail.
  files.setValues(pairs.map(([first]) => first));
  assertHas((await files.project.run(ARGS)).stdout, ` OK, ${pairs.length} DIFFs, 0 ERRORs`);
});

// Few keys and leaves, so that two values drawn apart have parts in common.
const { data } = fc.letrec<{ data: string; inner: string }>((tie) => {
  const gap = fc.constantFrom("", " ", " ", "\n", "\n\t", " /* , ] 😀 */ ", " // }, é\n   ");
  const list = (items: fc.Arbitrary<string[]>) =>
    fc.tuple(items, fc.array(gap, { minLength: 11, maxLength: 11 }), fc.boolean()).map((
      [all, gaps, trails],
    ) =>
      all.map((item, n) =>
        gaps[2 * n] + item + (n < all.length - 1 || trails ? `${gaps[2 * n + 1]},` : "")
      ).join("") + gaps[10]
    );
  const keyed = (write: (key: string, value: string) => string) =>
    list(
      fc.tuple(fc.shuffledSubarray(["a", "b", "c", "d"]), fc.array(tie("inner"), { minLength: 4 }))
        .map(([keys, values]) => keys.map((key, n) => write(key, values[n]))),
    );
  return {
    inner: fc.oneof(
      { maxDepth: 2 },
      {
        arbitrary: fc.constantFrom("1", "0x2", "-3", "'x'", `"it's"`, "`y\nz`", "(null)"),
        weight: 2,
      },
      tie("data"),
    ),
    data: fc.oneof(
      list(fc.array(tie("inner"), { maxLength: 5 })).map((items) => `[${items}]`),
      keyed((key, value) => `${key}: ${value}`).map((items) => `{${items}}`),
      keyed((key, value) => `['${key}', ${value}]`).map((items) => `new Map([${items}])`),
      keyed((key) => `"${key}"`).map((items) => `new Set([${items}])`),
    ),
  };
});

Deno.test("--update mends a literal in any layout", async () => {
  const count = 6 * 3 * FILES;
  const alike = fc.tuple(data, data).filter(([a, b]) => a[0] === b[0]);
  const pairs = await sample(alike, count);
  const calls = pairs.map(([saved]) => `_eql([${saved}, 0])`);
  using files = new Files(await sample(layout, count / 6), calls);
  files.setValues(pairs.map(([, actual]) => `[${actual}, 1]`));
  await files.update();
});

Deno.test("after --update, each surviving row has its own comments and placeholder", async () => {
  const rows = fc.shuffledSubarray(["tea", "cup", "pot", "jam", "bun", "egg"], { minLength: 1 })
    .chain((skus) =>
      fc.tuple(...skus.map((sku) => fc.record({ sku: fc.constant(sku), n: fc.nat(2) })))
    );
  const edits = (await sample(fc.tuple(rows, rows, fc.boolean(), fc.constantFrom("\n", "\r\n"))))
    // Where one row goes and another comes, it could as well have been renamed.
    .filter(([before, after]) => {
      const skus = new Set([...before, ...after].map(({ sku }) => sku));
      return skus.size === before.length || skus.size === after.length;
    });
  const sources = edits.map(([before, after, isYaml, eol]) => {
    const saved = before.map(({ sku, n }) =>
      isYaml
        ? `  # above ${sku}\n  - sku: ${sku} # beside ${sku}\n    n: ${n}\n    ref: !any Number`
        : `  // above ${sku}\n  { sku: "${sku}", n: ${n}, ref: _any(Number) }, // beside ${sku}`
    ).join("\n");
    const value = `${JSON.stringify(after)}.map((row) => ({ ...row, ref: Math.random() }));`;
    return `${value}\n${isYaml ? `_yaml_eql(\`\n${saved}\n\`)` : `_eql([\n${saved}\n])`};\n`
      .replaceAll("\n", eol);
  });
  using project = new Project(Object.fromEntries(sources.map((text, at) => [`${at}.irt`, text])));
  await project.run([".", "-u", "--no-isolate"]);
  assertHas((await project.run([".", "--no-isolate"])).output, `All ${edits.length} TESTs are OK!`);
  edits.forEach(([before, after], at) => {
    const text = project.read(`${at}.irt`);
    for (const { sku } of before) {
      const own = new RegExp(`above ${sku}\\r?\\n.*sku: "?${sku}.* beside ${sku}\\r?\\n`);
      if (after.some((row) => row.sku === sku)) assert.match(text, own);
      else assert.ok(!text.includes(sku), text);
    }
  });
});
