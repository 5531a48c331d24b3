// However a run is cut short, no evaluator and nothing that one started may outlive irt.
import assert from "node:assert/strict";
import { assertHas, Project } from "../../support/irt.ts";
import { exists, HANG, IS_WINDOWS, Running, until, waitForFile } from "./support.ts";

const options = { ignore: IS_WINDOWS };

/** A file that starts a program, writes down both process ids, and then goes on with `rest`. */
function starter(name: string, rest: string): string {
  return [
    `irt_at_exit(() => Deno.writeTextFileSync("${name}.hook", ""));`,
    'const { pid } = new Deno.Command("sleep", { args: ["100"], stdout: "null", stderr: "null" }).spawn();',
    `Deno.writeTextFileSync("${name}.new", JSON.stringify([Deno.pid, pid]));`,
    // The host locates a stack's frames, so by then it has read that the file is on this line.
    `new Error().stack, Deno.renameSync("${name}.new", "${name}.pids");`,
    rest,
  ].join("\n");
}

function isRunning(pid: number): boolean {
  try {
    // In a container nothing may reap an orphan, which then stays as a zombie.
    if (Deno.build.os === "linux") return !/\) Z /.test(Deno.readTextFileSync(`/proc/${pid}/stat`));
    Deno.kill(pid, 0);
    return true;
  } catch {
    return false;
  }
}

/** One file that awaits and one that is busy. */
class Stuck extends Project {
  constructor(rest = HANG) {
    super({ "a.irt": starter("a", rest), "b.irt": starter("b", "for (;;);") });
  }

  get #pids(): number[] {
    return ["a.pids", "b.pids"].flatMap((name) => JSON.parse(this.read(name)));
  }

  async started(): Promise<void> {
    await until(() => exists(this, "a.pids") && exists(this, "b.pids"), "both have started");
    assert.ok(this.#pids.every(isRunning));
  }

  ended(): Promise<void> {
    return until(() => !this.#pids.some(isRunning), "every process has ended");
  }
}

Deno.test("Ctrl-C ends every process, runs the hooks and says where", options, async () => {
  using project = new Stuck();
  await using terminal = await project.terminal([".", "-j", "2"]);
  await project.started();
  terminal.press("ctrl-c");
  assert.equal(await terminal.exited, 130);
  // Line 4 says that the file has started, so Ctrl-C may come before line 5 does.
  assert.match(terminal.screen(), /a\.irt:[45]: Interrupted here.*b\.irt:[45]: Interrupted here/s);
  assertHas(terminal.screen(), "Interrupted after 0 TESTs");
  assert.ok(exists(project, "a.hook"));
  await project.ended();
});

Deno.test("a closed pipe ends every process, quietly, and runs the hooks", options, async () => {
  using project = new Stuck(`${waitForFile("go")}\nconsole.log("more");\n${HANG}`);
  await using irt = new Running(project, [".", "-j", "2"]);
  await irt.readThrough("\n");
  await project.started();
  await irt.closeOutput();
  project.write("go", "");
  assert.equal((await irt.child.status).code, 141);
  assert.ok(exists(project, "a.hook"));
  await project.ended();
  assert.equal(await irt.stderr, "");
});

Deno.test("SIGTERM ends the evaluators and their programs", options, async () => {
  using project = new Stuck();
  await using irt = new Running(project, [".", "-j", "2"]);
  await project.started();
  irt.child.kill("SIGTERM");
  assert.equal((await irt.child.status).code, 143);
  await project.ended();
});

Deno.test("stopping one file ends its programs, and not those of another", options, async () => {
  using project = new Project({
    "a.irt": starter("a", `${waitForFile("go")}\n1; _eql(1);\nDeno.kill(pid);`),
    "b.irt": `${waitForFile("c.pids")}\n1; _eql(2);`,
    "c.irt": starter("c", HANG),
  });
  await using irt = new Running(project, [".", "-j", "3", "--bail"]);
  await until(() => exists(project, "a.pids") && exists(project, "c.pids"), "both have started");
  await until(() => !JSON.parse(project.read("c.pids")).some(isRunning), "c's have ended");
  assert.ok(JSON.parse(project.read("a.pids")).every(isRunning));
  project.write("go", "");
  await irt.readThrough("2 TESTs: 1 OK, 1 DIFF, 0 ERRORs.");
});
