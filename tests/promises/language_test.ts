import assert from "node:assert/strict";
import { assertPassed, Project, runFile } from "../support/irt.ts";

const CASES = String.raw`
[eval("9\n-4"), eval("7; if (false) 8"), eval("{ a: 1 }"), eval("1; var unseen = 2"), eval(4), eval()]
_eql([5, undefined, 1, 1, 4, undefined])
let n = 1
function receiver() { return this }
eval("n += 1; [n, typeof unseen, receiver(), _]")
_eql([2, "undefined", undefined, 1])
class Box { #a = 1; m(b) { return eval("[this.#a, b, arguments.length, n, new.target]") } }
new Box().m(3)
_eql([1, 3, 1, 2, undefined])
eval("let a: number")
_throws(SyntaxError)
const fixed = 1
eval("fixed = 2")
_throws("TypeError: Assignment to constant variable.")
eval("undeclared = 2")
_throws(ReferenceError)
[(await eval("import('./m.ts')")).m, eval("'import(1)'"), eval((0, "n"))]
_eql([1, "import(1)", 2])

const K = class { static get name() { return "mine" } }, L = class { static name() {} }
let plain; (plain) = function () {}
[K.name, typeof L.name, plain.name]
_eql(["mine", "function", ""])

const A = 50
enum E { A = 1 }
enum E { B = A + 1 }
enum E { Z }
function local() { const A = 9; enum F { A = 1 } enum F { B = A + 1 } return F.B }
enum Far { X = Infinity, Y = Infinity }
[E.B, E.A, E.Z, local(), Far.Y]
_eql([2, 1, 0, 2, Infinity])
namespace N { export const k = 1; export let count = 0; export namespace In { export const A = 3 } }
enum N { A }
namespace N { export const j = k + 1; count++; export namespace In { export const b = A } }
[N.k, N.A, N.j, N.count, N.In.b]
_eql([1, 0, 2, 1, 3])

const __proto__ = { z: 1 }
[({ __proto__ }).z, Object.keys({ __proto__ })]
_eql([undefined, ["__proto__"]])

const seen = []
const note = (x) => (seen.push(x), () => {})
class Outer {
  id = 7
  m() { class In { @note(this.id) f() {} @note(arguments[0]) static g = 1; @note(0) h() {} } }
  n() { return () => class { @note((() => this.id)()) #p() {} @note(1) static #q() {} } }
}
new Outer().m(3), new Outer().n()(), seen
_eql([7, 3, 0, 7, 1])

export default abstract class {}
typeof _
_eql("function")
`;

Deno.test("code means what it means in JavaScript and TypeScript", async () => {
  const tests = CASES.match(/^_(eql|throws)/gm)!.length;
  assertPassed(await runFile(CASES, { "m.ts": "export const m = 1;" }), tests);
});

/** A program of declarations and effects, whose last line prints all that it has worked out. */
function generate(seed: number): string {
  const below = (
    limit,
  ) => (seed = (Math.imul(seed, 1103515245) + 12345) >>> 0, (seed >>> 8) % limit);
  const pick = (...ways) => ways[below(ways.length)]();
  const names = ["v"], functions = ["Math.abs"];
  // Several programs can then share a session.
  let count = seed * 1000;
  const any = (list) => list[below(list.length)];
  const within = (name, make) => (names.push(name), [make(), names.pop()][0]);
  const number = (depth = 3) => {
    const a = () => number(depth - 1), name = any(names);
    return depth === 0 ? pick(() => below(9), () => name, () => name) : pick(
      () => `(${a()} ${any(["+", "-", "*", "%", "&&", "||", "??", "|", ","])} ${a()})`,
      () => `(${name} ${any(["=", "+=", "||=", "&&="])} ${a()})`,
      () => `(${name}${any(["++", "--"])})`,
      () => `(${a()} ? ${a()} : ${a()})`,
      () => `${any(functions)}(${a()})`,
      () => `((${name}: number, b = ${name}) => b + ${a()})(${a()})`,
      () =>
        `(function (this: unknown, p = ${a()}) { var ${name}: any; return this ?? ${name} ?? p })()`,
      () => `({ ${name} }).${name}`,
      () => `({ ${name} = ${a()} } = { ${any(names)}: ${a()} } as any, ${name})`,
      () => `([${name}] = [${a()}])[0]`,
      () => `(<number> ${a()} satisfies number)!`,
      () => `(typeof ${any([name, "missing"])}).length`,
      () => `\`\${${a()}}\`.length`,
      () =>
        `(eval(${
          JSON.stringify(`${name}\n${any(["-", "+"])}${below(9)}; if (${name} > 3) ${name}++`)
        }) ?? 0)`,
      () => `new (class { ${name} = ${a()}; get g() { return this.${name} + ${name} } })().g`,
    );
  };
  const inner = (depth) => {
    const body = () => inner(depth - 1), name = any(names), i = `i${count++}`;
    return depth === 0 ? `log.push(${number()});` : pick(
      () => `if (${number()}) { ${body()} } else ${body()}`,
      () => `for (let ${i} = 0; ${i} < 3; ${i}++) { ${body()} later.push(() => ${i} + ${name}); }`,
      () => `for (var ${i} of [1, 2]) { ${name} += ${i}; ${body()} }`,
      () => `{ let ${name} = ${below(9)}; ${body()} }`,
      () =>
        `try { ${body()} throw ${number()}; } catch (${name}) { ${body()} } finally { ${body()} }`,
      () => `switch (${number()}) { case 0: ${body()} case 1: break; default: ${body()} }`,
      () => `${i}: for (${name} of [1, 2, 3]) { if (${number(1)}) continue ${i}; ${body()} }`,
      () => `log.push(await ${number()});`,
    );
  };
  const statement = () => {
    const name = `n${count++}`, member = any(names);
    const declaring = (list, code, what = name) => (list.push(what), code);
    return pick(
      () => inner(2),
      () => inner(1),
      () => declaring(names, `${any(["let", "var"])} ${name}: number = ${number()};`),
      () => declaring(names, `let { ${name} = ${number()} }: any = {};`),
      () => declaring(functions, `function ${name}(x) { return ${within("x", () => number(2))}; }`),
      () =>
        `const ${name} = ${
          any(["() => 1", "class {}", "class { static name = 1 }"])
        }; log.push(${name}.name);`,
      () =>
        `enum ${name} { ${member} = ${
          below(9)
        }, b } enum ${name} { c = ${member} + b } log.push(${name}.c);`,
      () => `namespace ${name} { export const k = ${number(1)}; } log.push(${name}.k);`,
    );
  };
  const statements = Array.from({ length: 25 }, statement);
  return [
    "let v = 1; const log: unknown[] = [], later: (() => number)[] = [];",
    ...statements,
    `console.log("=", [...log, ...later.map((f) => f()), ${names}].map(String).join());`,
  ].join("\n");
}

Deno.test("generated programs give the same values in irt and as plain modules", async () => {
  const seeds = Array.from({ length: 30 }, (_, at) => at + 1);
  using project = new Project({
    "all.ts": seeds.map((seed) => `await import("./p${seed}.ts");`).join("\n"),
  });
  for (const seed of seeds) {
    project.write(`p${seed}.irt`, generate(seed));
    project.write(`p${seed}.ts`, `${generate(seed)}\nexport {};`);
  }
  const printed = ({ output }) => output.split("\n").filter((line) => /^=|ERROR|error/.test(line));
  const plain = new Deno.Command(Deno.execPath(), { args: ["run", "-q", project.path("all.ts")] });
  const { stdout, stderr } = plain.outputSync();
  const expected = printed({ output: new TextDecoder().decode(stdout) });
  assert.equal(expected.length, seeds.length, new TextDecoder().decode(stderr));
  const files = seeds.map((seed) => `p${seed}.irt`);
  assert.deepEqual(printed(await project.run([...files, "--no-isolate", "-j1"])), expected);
  const typed = await project.session(seeds.slice(0, 8).map(generate), ["--noprompt", "--noecho"]);
  assert.deepEqual(printed(typed), expected.slice(0, 8));
});
