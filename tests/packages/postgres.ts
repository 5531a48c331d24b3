// A PostgreSQL server of the test's own, from Debian's package.
import assert from "node:assert/strict";
import { globSync } from "node:fs";
import { dirname, join } from "node:path";

const [initdb] = globSync("/usr/lib/postgresql/*/bin/initdb");

/** Whether the server's programs are installed. */
export const HAS_POSTGRES = Deno.build.os === "linux" && initdb !== undefined;

/** Starts a server on loopback. Use it with `using`. */
export function startPostgres() {
  const folder = Deno.makeTempDirSync({ prefix: "irt_test_" });
  // The server refuses to run as root.
  const owner = Deno.uid() === 0 ? { uid: 65534, gid: 65534 } : {};
  if (owner.uid) Deno.chownSync(folder, owner.uid, owner.gid);
  const run = (program: string, ...args: string[]) => {
    const { success, stderr } = new Deno.Command(join(dirname(initdb), program), {
      args: ["-D", "data", ...args],
      cwd: folder,
      env: { LC_ALL: "C" },
      ...owner,
    }).outputSync();
    assert.ok(success, new TextDecoder().decode(stderr));
  };
  const listener = Deno.listen({ hostname: "127.0.0.1", port: 0 }), { port } = listener.addr;
  listener.close();
  run("initdb", "--auth=trust", "--username=test", "--no-sync");
  run("pg_ctl", "start", "-l", "log", "-o", `-F -h 127.0.0.1 -p ${port} -k ${folder}`);
  return {
    url: `postgres://test@127.0.0.1:${port}/postgres`,
    [Symbol.dispose]() {
      run("pg_ctl", "stop", "-m", "immediate");
      Deno.removeSync(folder, { recursive: true });
    },
  };
}
