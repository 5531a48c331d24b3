import assert from "node:assert/strict";
import { assertHas, assertPassed } from "../support/irt.ts";
import { enter, prompt } from "../support/prompt.ts";
import { projectWithPackages } from "./support.ts";

const IMPORTS = [
  `import dayjs from "dayjs"; import { DateTime, Duration } from "luxon"; import moment from "moment"`,
  `import utc from "dayjs/plugin/utc.js"; import zones from "dayjs/plugin/timezone.js"`,
  `import "dayjs/locale/fr.js"; import { Binary } from "bson"; moment.defineLocale("xx", {}); moment.locale("en")`,
  `import currency from "currency.js"; dayjs.extend(utc); dayjs.extend(zones)`,
  `import Decimal from "decimal.js"; import { z } from "zod"; import { reactive, ref } from "vue"`,
  `import { createElement as h } from "react"; import { Window } from "happy-dom"`,
  `const { document } = new Window(), at = "2024-01-31T12:00:00Z"; function Card() {}`,
  "const dom = (html) => Object.assign(document.createElement('div'), { innerHTML: html }).firstChild",
];

const TIME = "time: !Date 2024-01-31T12:00:00.000Z";

/** A value, what is saved for it, and values that must not pass for it. */
const FORMS = [
  [
    "dayjs(at)",
    `!Dayjs\n${TIME}\nzone: local`,
    "dayjs(at).add(1, 'ms')",
    "dayjs(at).utc()",
    "dayjs(at).locale('fr')",
    "moment(at)",
  ],
  ["dayjs(at).tz('Asia/Tokyo')", `!Dayjs\n${TIME}\nzone: Asia/Tokyo`, "dayjs(at).tz('Asia/Seoul')"],
  [
    "DateTime.fromISO(at, { zone: 'utc' })",
    `!DateTime\n${TIME}\nzone: UTC`,
    "DateTime.fromISO(at)",
    "DateTime.fromISO(at, { zone: 'utc', locale: 'fr' })",
    "DateTime.fromISO(at, { zone: 'utc', outputCalendar: 'islamic' })",
  ],
  [
    "Duration.fromObject({ seconds: 1 })",
    "!LuxonDuration\nseconds: 1",
    "Duration.fromMillis(1000)",
    "Duration.fromObject({ seconds: 1.0001 })",
    "Duration.fromObject({ seconds: 1 }, { locale: 'fr' })",
  ],
  ["Duration.invalid('a')", "!LuxonDuration\ninvalid: a", "Duration.invalid('b')"],
  ["dayjs(at).locale('fr')", `!Dayjs\n${TIME}\nzone: local\nlocale: fr`, "dayjs(at)"],
  ["new Binary([1, 2])", "!BsonBinary\nbase64: AQI=\nsubtype: 0", "new Binary([1, 2], 5)"],
  [
    "moment(at)",
    `!Moment\n${TIME}\nzone: local`,
    "moment(0)",
    "moment.utc(at)",
    "moment(at).locale('xx')",
  ],
  [
    "moment.utc(at).utcOffset(540)",
    `!Moment\n${TIME}\nzone: "+09:00"`,
    "moment.utc(at).utcOffset(60)",
  ],
  ["currency(1.5, { symbol: '€' })", `!Currency\nvalue: 1.5\ntext: "€1.50"`, "currency(1.5)"],
  ["new Decimal('1.50')", `!Decimal\n=: "1.5"`, "new Decimal(1.51)"],
  [
    "z.object({ a: z.number() }).safeParse({ a: '1' }).error",
    `!ZodError\n=:\n  - expected: number\n    code: invalid_type\n    path:\n      - a\n    message: "Invalid input: expected number, received string"`,
    "z.object({ b: z.number() }).safeParse({ b: '1' }).error",
  ],
  ["ref([reactive(new Set([1]))])", "!RefImpl\n=:\n  - !Set [1]", "ref([new Set([2])])"],
  [
    "h(Card, { n: 1, style: { top: 0 } }, h('b', { key: 'k' }, 'a', 'b'), 2)",
    `!ReactElement\n=: |\n  <Card n={1} style={$1}>\n    <b key="k">\n      a\n      b\n    </b>\n    {2}\n  </Card>\n$1:\n  top: 0`,
    "h(Card, { n: '1', style: { top: 0 } }, h('b', { key: 'k' }, 'a', 'b'), 2)",
    "h(Card, { n: 1, style: { top: 1 } }, h('b', { key: 'k' }, 'a', 'b'), 2)",
    "h(Card, { n: 1, style: { top: 0 } }, h('b', { key: 'k' }, 'a\\n    b'), 2)",
    "h(Card, { n: 1, style: { top: 0 } }, h('b', { key: 'k' }, 'a', 'b'), '{2}')",
    "h('Card', { n: 1, style: { top: 0 } }, h('b', { key: 'k' }, 'a', 'b'), 2)",
  ],
  [
    `dom('<p id="a">hi <input></p>')`,
    `!HTMLParagraphElement\n=: |\n  <p id="a">\n    {"hi "}\n    <input />\n  </p>`,
    `dom('<p id="a">hi<input></p>')`,
    `dom('<p id="a">hi &lt;input /></p>')`,
    `((p) => (p.lastChild.value = "typed", p))(dom('<p id="a">hi <input></p>'))`,
  ],
];

const assertion = (yaml: string) => `_yaml_eql(\`\n${yaml.replace(/^/gm, "  ")}\n\`);`;

Deno.test("values of real packages are saved briefly, and pass in any zone and language", async () => {
  using project = projectWithPackages();
  const { output } = await project.session([
    ...IMPORTS,
    ...FORMS.flatMap(([value]) => [value, "tt"]),
    "reactive(new Map([[1, { a: ref(2) }]]))",
    "tt",
    "save t.irt",
  ], ["--noecho"]);
  assert.doesNotMatch(output, /will not replay|Note:/);
  assertHas(
    project.read("t.irt"),
    ...FORMS.map(([, yaml]) => assertion(yaml)),
    "_eql(new Map([[1, { a: 2 }]]));",
  );
  const env = { TZ: "Asia/Kolkata", LC_ALL: "fr_FR.UTF-8" };
  assertPassed(await project.run(["t.irt"], { env }), FORMS.length + 1);
});

Deno.test("a value that differs does not pass for a short form", async () => {
  const tests = FORMS.flatMap(([, yaml, ...others]) =>
    others.map((each) => `${each};\n${assertion(yaml)}`)
  );
  tests.push("h('a', { onClick() {} });\n_eql(h('a', { onClick() {} }));");
  using project = projectWithPackages({ "t.irt": [...IMPORTS, ...tests].join("\n") });
  assertHas((await project.run(["t.irt"])).output, `0 OK, ${tests.length} DIFFs, 0 ERRORs`);
});

Deno.test(
  "the long forms that 0.1.0 saved still pass",
  { ignore: Deno.build.os === "windows" },
  async () => {
    const saved = Deno.readTextFileSync(new URL("fixtures/long_forms_0.1.0.irt", import.meta.url));
    using project = projectWithPackages({ "t.irt": saved });
    assertPassed(await project.run(["t.irt"], { env: { TZ: "UTC", LC_ALL: "en_US.UTF-8" } }), 10);
  },
);

Deno.test("the forms of format 2 still pass, and --update leaves them alone", async () => {
  const saved = Deno.readTextFileSync(new URL("fixtures/format_2.irt", import.meta.url));
  using project = projectWithPackages({ "t.irt": saved });
  assertPassed(await project.run(["t.irt", "-u"]), 13);
  assert.equal(project.read("t.irt"), saved);
});

Deno.test("tt explains observables and nameless components, and an element is echoed as markup", async () => {
  using project = projectWithPackages();
  const { output } = await project.session([
    `import { concat, of, throwError } from "rxjs"; of(1, 2)`,
    "tt",
    "await collect(concat(_, throwError(() => 3)))",
    `import { createContext, createElement as h, lazy } from "react"`,
    "h(createContext(1).Provider, {}, h(lazy(() => {})))",
    "tt",
    `import { JSDOM } from "jsdom"; const { window } = new JSDOM(), { document } = window; 0`,
    "Object.assign(globalThis, { window, document }); 0",
    `const { render, screen } = await import("@testing-library/react"); 0`,
    `render(h("button", {}, "H", "i")); screen.getByRole("button")`,
  ]);
  assertHas(output, "await collect(_)", "[ 1, 2, error: 3 ]", "Note: Components with no name");
  assertHas(output, "=> <button>Hi</button>");
});

Deno.test("chalk makes the same text in a terminal as in CI, and an addon raises no alarm", async () => {
  using project = projectWithPackages();
  await using terminal = await project.terminal([], { cols: 160 });
  const entries = [
    `import chalk from "chalk"; [chalk.red("a"), chalk.level]`,
    "tt",
    "save t.irt",
    `import { xxh32 } from "@node-rs/xxhash"; xxh32("a")`,
    "tt",
    "save",
  ];
  for (const [index, entry] of entries.entries()) await enter(terminal, index + 1, entry);
  await prompt(terminal, 7);
  assertHas(
    terminal.screen(),
    `_eql(["a", 0]);`,
    "It replays.",
    "could not check it: the steps need ffi",
  );
  const { code, output } = await project.run(["t.irt"], { env: { CI: "1", FORCE_COLOR: "3" } });
  assert.equal(code, 0, output);
});
