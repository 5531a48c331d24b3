import assert from "node:assert/strict";
import type { CpuProfile } from "../../../../src/shared/protocol/cpu_profile.ts";
import { timeByFunction } from "../../../../src/host/commands/debugger/profile.ts";
import { assertHas, Project, runSession } from "../../../support/irt.ts";

const WORK = `interface Unused {
  field: number;
}

export function spin(ms: number): void {
  for (const end = Date.now() + ms; Date.now() < end;);
}

export async function outer(): Promise<string> {
  await 1;
  spin(100);
  return "done";
}
`;

Deno.test("profile prints a table at source positions, and writes a .cpuprofile", async () => {
  using project = new Project({ "work.ts": WORK, "kept.cpuprofile": "mine" });
  const { stdout, results } = await project.session([
    'import { outer, spin } from "./work.ts"',
    "7",
    'profile outer(), "out.cpuprofile"',
    "function fails() { spin(50); throw new Error('no') }",
    "profile fails()",
    'profile 1, "kept.cpuprofile"',
    "n",
    "profile 1, 2",
    "profile",
    "_",
  ]);
  assert.match(stdout, /self ms.*total ms.*\n.*\n│ spin +│ work\.ts:5 /);
  assert.match(stdout, /│ outer +│ work\.ts:9 /);
  assert.match(stdout, /│ fails +│ \(irt\):4 /);
  assertHas(
    stdout,
    '#> "done"\nWrote out.cpuprofile',
    "Error: no",
    "Nothing was run.",
    "a file's name in quotes",
    "needs an argument",
  );
  assert.doesNotMatch(stdout, /\$irt|evaluator/);
  assert.deepEqual(results, ["7", "7"]);
  assert.equal(project.read("kept.cpuprofile"), "mine");
  const { nodes, samples, timeDeltas }: CpuProfile = JSON.parse(project.read("out.cpuprofile"));
  const { callFrame } = nodes.find(({ callFrame }) => callFrame.functionName === "spin")!;
  assert.match(callFrame.url, /^file:.*work\.ts$/);
  assert.equal(callFrame.lineNumber, 4);
  assert.equal(samples.length, timeDeltas.length);
  assert.ok(samples.every((id) => nodes.some((node) => node.id === id)));
});

Deno.test("restricted code is told which flag profile needs, and can be traced", async () => {
  const { stdout } = await runSession(["profile 1", "trace [1].map((n) => n)"], {}, ["--restrict"]);
  assertHas(
    stdout,
    "profile uses V8's inspector: run irt with --allow-sys",
    "→ (anonymous)(n = 1)",
  );
});

Deno.test("a built-in counts as its caller's time, and recursion counts once", () => {
  const node = (id: number, functionName: string, isInternal = false) => ({
    id,
    children: [id + 1],
    callFrame: {
      functionName,
      isInternal,
      scriptId: "1",
      url: "/a.ts",
      lineNumber: 0,
      columnNumber: 0,
    },
  });
  const times = timeByFunction({
    nodes: [
      node(1, "(root)", true),
      node(2, "a"),
      node(3, "b"),
      node(4, "a"),
      node(5, "sort", true),
    ],
    startTime: 0,
    endTime: 0,
    samples: [1, 2, 3, 4, 5, 1],
    timeDeltas: [0, 10_000, 1, 10, 100, 1000],
  });
  assert.deepEqual(times.map(({ frame, self, total }) => [frame.functionName, self, total]), [[
    "a",
    1101,
    1111,
  ], ["b", 10, 1110]]);
});
