import assert from "node:assert/strict";
import { packStatements, unpackStatements } from "../../../src/shared/code/packed_statements.ts";
import { compile } from "../../../src/host/compiler/compile.ts";
import { ParseError, tokenize } from "../../../src/host/compiler/syntax/parser.ts";
import { nextPiece } from "../../../src/host/compiler/syntax/pieces.ts";
import { loadTypeScript } from "../../../src/host/compiler/syntax/typescript.ts";
import { fc } from "../../support/arbitrary_values.ts";
import { damagedCode, numRuns, seed } from "./damaged_code.ts";

const typescript = await loadTypeScript();
const asSent = (value) => JSON.parse(JSON.stringify(value));

function takes(code) {
  try {
    return Boolean(new Function(code));
  } catch (error) {
    // Only TypeScript's checker finds these.
    return /^Private field|already been declared/.test(error.message) || /= await A/.test(code);
  }
}

function isTypeScript(text, statements) {
  const check = ({ start, end }) =>
    typescript.transpileModule(text.slice(start, end), { reportDiagnostics: true }).diagnostics;
  return statements.flatMap(check).length === 0;
}

/** Gives every input that fails a check, so that one run shows each kind of fault. */
async function faultsOf(check: (text: string) => unknown) {
  const faults = [];
  for (const text of await fc.sample(damagedCode, { seed, numRuns })) {
    try {
      await check(text);
    } catch (error) {
      faults.push(`${error.message.split("\n")[0]}: ${JSON.stringify(text)}`);
    }
  }
  return faults;
}

Deno.test("any text is refused at a place in it, or compiles to code that V8 takes", async () => {
  let compiled = 0;
  const faults = await faultsOf(async (text) => {
    for (const options of [{ interruptible: true }, { directivesAsData: true }]) {
      try {
        const { code, statements } = await compile(text, options);
        // The parser takes a few things that are not TypeScript, such as `<T>;` and `f(a?)`.
        if (!takes(code)) assert.ok(!isTypeScript(text, statements), "V8 refuses the code");
        assert.ok(statements.every(({ start }, at) => start >= (statements[at - 1]?.end ?? 0)));
        assert.deepEqual(asSent(unpackStatements(packStatements(statements))), asSent(statements));
        compiled++;
      } catch (error) {
        if (!(error instanceof ParseError && error.pos >= 0 && error.pos <= text.length)) {
          throw error;
        }
      }
    }
  });
  assert.deepEqual(faults, []);
  assert.ok(compiled > numRuns / 4, `only ${compiled} texts compiled`);
});

Deno.test("any prompt input is cut into pieces that end at line ends", async () => {
  const find = ({ name }) => ({ vd: "code", x: "code", sh: "text" })[name];
  const faults = await faultsOf((typed) => {
    const text = typed.replaceAll("\r", "");
    for (let from = 0; from < text.length;) {
      const { end } = nextPiece(text, from, find);
      assert.ok(end >= from && (end === text.length || text[end] === "\n"), "a bad end");
      from = end + 1;
    }
  });
  assert.deepEqual(faults, []);
});

Deno.test("any text gives tokens in order, for highlighting", async () => {
  const faults = await faultsOf((text) => {
    let position = 0;
    for (const { start, end } of tokenize(text)) {
      assert.ok(position <= start && start <= end && end <= text.length, "a token is misplaced");
      position = end;
    }
  });
  assert.deepEqual(faults, []);
});
