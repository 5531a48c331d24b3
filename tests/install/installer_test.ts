// This system's installer, against a release on a local server.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { assertHas, Project, ROOT } from "../support/irt.ts";
import { IS_WINDOWS, run } from "./support.ts";

const SUFFIX = IS_WINDOWS ? ".exe" : "";
const NAME = `irt-${Deno.build.target}${SUFFIX}`;
const INSTALLER = IS_WINDOWS
  ? ["powershell", "-NoProfile", "-ExecutionPolicy", "Bypass", "-File", join(ROOT, "install.ps1")]
  : ["sh", join(ROOT, "install.sh")];

/** Any program that answers `--version` will do, and Windows runs no script in its place. */
const PROGRAM = IS_WINDOWS
  ? Deno.readFileSync(Deno.execPath())
  : new TextEncoder().encode("#!/bin/sh\necho irt 9.9.9\n");

const sumLine = (content: string | Uint8Array, name = NAME) =>
  `${createHash("sha256").update(content).digest("hex")}  ${name}\n`;

Deno.test("the installer takes this system's file, and only if its sum is right", async () => {
  const releases = {
    good: { [NAME]: PROGRAM, SHA256SUMS: sumLine("", `${NAME}.other`) + sumLine(PROGRAM) },
    changed: { [NAME]: PROGRAM, SHA256SUMS: sumLine("another") },
    unlisted: { [NAME]: PROGRAM, SHA256SUMS: sumLine(PROGRAM, "irt-other") },
    missing: { SHA256SUMS: sumLine(PROGRAM) },
    unfit: { [NAME]: "exit 1", SHA256SUMS: sumLine("exit 1") },
  };
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const [, release, file] = new URL(request.url).pathname.split("/");
    // As on GitHub, the address that is given leads to another.
    if (release === "latest") return Response.redirect(new URL(`/good/${file}`, request.url));
    const body = releases[release]?.[file];
    return new Response(body ?? "Not found", { status: body ? 200 : 404 });
  });
  const address = `http://127.0.0.1:${server.addr.port}`;
  using place = new Project({ [`my bin/irt${SUFFIX}`]: "older" });
  const install = (release: string, ...args: string[]) =>
    run([...INSTALLER, ...args], {
      env: {
        IRT_RELEASE_URL: release,
        IRT_INSTALL_DIR: place.path("my bin"),
        no_proxy: "127.0.0.1",
      },
    });

  const refusals = {
    [`${address}/changed`]: "does not match its sum",
    [`${address}/unlisted`]: "does not list",
    [`${address}/missing`]: "Cannot download",
    [`${address}/unfit`]: IS_WINDOWS ? "irt-" : "does not run here",
    "": "Give the release's address",
  };
  for (const [release, message] of Object.entries(refusals)) {
    const { code, output } = await install(release);
    assertHas(output, message);
    assert.deepEqual([code, place.read(`my bin/irt${SUFFIX}`)], [1, "older"]);
  }
  const { code, output } = await install(`${address}/changed`, `${address}/latest/`);
  assert.equal(code, 0, output);
  assertHas(output, "Installed ", "to your PATH");
  assert.deepEqual(readdirSync(place.path("my bin")), [`irt${SUFFIX}`]);
  assert.equal(sumLine(Deno.readFileSync(place.path(`my bin/irt${SUFFIX}`))), sumLine(PROGRAM));
  assert.equal((await run([place.path(`my bin/irt${SUFFIX}`), "--version"])).code, 0);
});
