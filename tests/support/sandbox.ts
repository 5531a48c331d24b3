import { join } from "node:path";

/** A temporary folder that is removed with `using`. */
export function tempFolder() {
  const root = Deno.realPathSync(Deno.makeTempDirSync({ prefix: "irt-test-" }));
  return {
    root,
    path: (name) => join(root, name),
    write(name, content) {
      const bytes = typeof content === "string" ? new TextEncoder().encode(content) : content;
      Deno.writeFileSync(join(root, name), bytes);
      return join(root, name);
    },
    read: (name) => Deno.readTextFileSync(join(root, name)),
    names: () => Array.from(Deno.readDirSync(root), ({ name }) => name).sort(),
    [Symbol.dispose]: () => Deno.removeSync(root, { recursive: true }),
  };
}

/** The arguments with which Deno runs code that has some modules of src/ in scope as `irt`. */
export function scriptArgs(modules, code) {
  const urls = modules.map((name) => new URL(`../../src/${name}`, import.meta.url).href);
  const imports = urls.map((url) => `await import(${JSON.stringify(url)})`);
  return ["eval", "--no-config", `const irt = Object.assign({}, ${imports}); ${code}`];
}

let denoDir;

/** Variables that keep Deno's cache where it is when a test moves the home folder. */
export function cacheEnv() {
  denoDir ??= Deno.env.get("DENO_DIR") ?? JSON.parse(new TextDecoder().decode(
    new Deno.Command(Deno.execPath(), { args: ["info", "--json"] }).outputSync().stdout,
  )).denoDir;
  return { DENO_DIR: denoDir, NO_COLOR: "1" };
}

/** Starts such code in a process of its own. `shell` is a line of sh to run before it. */
export function startScript(modules, code, { env = {}, cwd, shell } = {}) {
  const command = [Deno.execPath(), ...scriptArgs(modules, code)];
  if (shell) command.unshift("/bin/sh", "-c", `${shell}; exec "$@"`, "sh");
  const child = new Deno.Command(command[0], {
    args: command.slice(1),
    env: { ...cacheEnv(), ...env },
    cwd,
    stdin: "piped",
    stdout: "piped",
  }).spawn();
  const reader = child.stdout.pipeThrough(new TextDecoderStream()).getReader();
  let output = "";
  /** Reads until the output holds the text, or to its end. */
  const until = async (text) => {
    while (text === undefined || !output.includes(text)) {
      const { done, value } = await reader.read();
      if (done && text !== undefined) throw new Error(`No "${text}" in: ${output}`);
      if (done) break;
      output += value;
    }
  };
  /** Ends the input, for a script that waits on it. */
  const go = () => child.stdin.close().catch(() => {});
  const finish = async () => {
    await go();
    await until();
    await child.status;
    return output;
  };
  const kill = () => {
    child.kill("SIGKILL");
    return finish();
  };
  return { until, go, finish, kill };
}

/** Runs such code to its end, and gives its output. */
export function runScript(modules, code, options) {
  return startScript(modules, code, options).finish();
}

/** Declares a test that needs POSIX modes, links or a shell. */
export function posixTest(name, fn) {
  Deno.test({ name, fn, ignore: Deno.build.os === "windows" });
}
