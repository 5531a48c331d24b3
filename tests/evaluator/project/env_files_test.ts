import assert from "node:assert/strict";
import dotenv from "npm:dotenv@17.4.2";
import * as fc from "npm:fast-check@5.0.1";
import { parseEnv } from "../../../src/shared/secrets/parse_env.ts";
import { assertHas, Project } from "../../support/irt.ts";

const text = (...parts: string[]) =>
  fc.array(fc.constantFrom(...parts), { maxLength: 5 }).map((chosen) => chosen.join(""));
const PLAIN = ["a", " ", "=", ": ", "#", " #", "\\n", "\\r", "\\", "${A}", "é", "\t"];
const quoted = fc.constantFrom(..."'\"`").chain((quote) =>
  text(...PLAIN, "\nB=x", `\\${quote}`).map((inner) => `${quote}${inner}.${quote}`)
);
const line = fc.oneof(
  fc.tuple(
    fc.constantFrom("", "  ", "export "),
    fc.constantFrom("A", "B", "c.d-e", "export"),
    fc.constantFrom("=", " = ", ": ", ":\t"),
    fc.oneof(text(...PLAIN, "x'", 'x"'), quoted),
    fc.constantFrom("", " ", " # a 'note'"),
  ).map((parts) => parts.join("")),
  fc.constantFrom("", " ", "# A=1", "no assignment here"),
);

Deno.test("a .env file gives what dotenv gives", () => {
  fc.assert(
    fc.property(fc.array(line), fc.constantFrom("\n", "\r\n", "\r"), (lines, end) => {
      const source = lines.join(end);
      assert.deepEqual(Object.fromEntries(parseEnv(source).variables), dotenv.parse(source));
    }),
    { seed: 1, numRuns: 2000 },
  );
});

Deno.test("a line that is not understood is named, and a folder named .env is skipped", async () => {
  using project = new Project({
    ".env/pyvenv.cfg": "",
    ".env.test": 'A: 1\n\nB="x\ny\\r"\nTOKEN secret\nC:\nD=4',
  });
  const read = '[..."ABCD"].map((name) => Deno.env.get(name)).join()';
  const { results, stderr } = await project.session([read], ["-e", "test"]);
  assert.deepEqual(results, ['"1,x\\ny\\r,,4"']);
  assert.deepEqual(stderr.match(/\.env\S*/g), [".env.test:5", ".env.test:6"]);
  assert.doesNotMatch(stderr, /secret/);
});

Deno.test("if the environment cannot be set up, nothing runs", async () => {
  const RAN = 'console.log("it" + " ran");';
  using project = new Project({
    "t.irt": RAN,
    "p.ts": RAN,
    ".irtrc.ts": RAN,
    ".env": "NAME=a\0 and more text",
  });
  const options = { env: { NODE_ENV: "production" }, input: RAN };
  const unreadable = Deno.build.os === "windows" ? [] : ["--deny-read=.env"];
  for (const args of [["t.irt", ...unreadable], ["--run", "p.ts"], []]) {
    const { code, output } = await project.run(["-e", "test", ...args], options);
    assertHas(output, "-e test could not be set up, so nothing was run", ".env");
    assert.doesNotMatch(output, /it ran/);
    assert.equal(code, 1);
  }
});

Deno.test("an environment that has no file of its own says that .env applies", async () => {
  using project = new Project({ ".env": "DB=dev", "t.irt": `process.env.DB\n_eql("dev")` });
  const noted = async (name) =>
    (await project.run(["t.irt", "-e", name])).output.includes(`There is no .env.${name}, so`);
  assert.deepEqual([await noted("test"), await noted("development")], [true, false]);
  project.write(".env.test", "");
  assert.equal(await noted("test"), false);
});
