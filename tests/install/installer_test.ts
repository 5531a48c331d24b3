// The installers, against a release on a local server.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { assertHas, Project, ROOT } from "../support/irt.ts";
import { has, IS_WINDOWS, run } from "./support.ts";

const POWERSHELL_ARGS = [
  "-NoProfile",
  "-ExecutionPolicy",
  "Bypass",
  "-File",
  join(ROOT, "install.ps1"),
];
/**
 * Only Windows runs a file that lacks the mode for it, so elsewhere the draft is made first. One
 * that an earlier refusal never wrote to is the test's own, and goes.
 */
const WITH_DRAFT = `find "$IRT_INSTALL_DIR" -name 'irt-*.exe' -empty -delete
  install -m 755 /dev/null "$IRT_INSTALL_DIR/irt-$$.exe"; exec pwsh "$@"`;

/** Any program that answers `--version` will do, and Windows runs no script in its place. */
const PROGRAM = IS_WINDOWS
  ? Deno.readFileSync(Deno.execPath())
  : new TextEncoder().encode("#!/bin/sh\necho irt 9.9.9\n");

Deno.test(
  "install.sh takes this system's file, if its sum is right",
  { ignore: IS_WINDOWS },
  () => checkInstaller(["sh", join(ROOT, "install.sh")], Deno.build.target, ""),
);

Deno.test("install.ps1 takes Windows' file, if its sum is right", {
  ignore: !IS_WINDOWS && !await has("pwsh"),
}, () => {
  const shell = IS_WINDOWS ? ["powershell"] : ["sh", "-c", WITH_DRAFT, "sh"];
  return checkInstaller([...shell, ...POWERSHELL_ARGS], "x86_64-pc-windows-msvc", ".exe");
});

async function checkInstaller(installer: string[], target: string, suffix: string) {
  const file = `irt-${target}${suffix}`;
  const sumLine = (content: string | Uint8Array, name = file) =>
    `${createHash("sha256").update(content).digest("hex")}  ${name}\n`;
  const releases = {
    good: { [file]: PROGRAM, SHA256SUMS: sumLine("", `${file}.other`) + sumLine(PROGRAM) },
    changed: { [file]: PROGRAM, SHA256SUMS: sumLine("another") },
    unlisted: { [file]: PROGRAM, SHA256SUMS: sumLine(PROGRAM, "irt-other") },
    missing: { SHA256SUMS: sumLine(PROGRAM) },
    unfit: { [file]: "exit 1", SHA256SUMS: sumLine("exit 1") },
  };
  await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, (request) => {
    const [, release, wanted] = new URL(request.url).pathname.split("/");
    // As on GitHub, the address that is given leads to another.
    if (release === "latest") return Response.redirect(new URL(`/good/${wanted}`, request.url));
    const body = releases[release]?.[wanted];
    return new Response(body ?? "Not found", { status: body ? 200 : 404 });
  });
  const address = `http://127.0.0.1:${server.addr.port}`;
  using place = new Project({ [`my bin/irt${suffix}`]: "older" });
  const install = (release: string, ...args: string[]) =>
    run([...installer, ...args], {
      env: {
        IRT_RELEASE_URL: release,
        IRT_INSTALL_DIR: place.path("my bin"),
        no_proxy: "127.0.0.1",
        POWERSHELL_TELEMETRY_OPTOUT: "1",
      },
    });

  const refusals = {
    [`${address}/changed`]: "does not match its sum",
    [`${address}/unlisted`]: "does not list",
    [`${address}/missing`]: "Cannot download",
    [`${address}/unfit`]: "does not run here",
    "": "Give the release's address",
  };
  for (const [release, message] of Object.entries(refusals)) {
    const { code, output } = await install(release);
    assertHas(output, message);
    assert.deepEqual([code, place.read(`my bin/irt${suffix}`)], [1, "older"]);
  }
  const { code, output } = await install(`${address}/changed`, `${address}/latest/`);
  assert.equal(code, 0, output);
  assertHas(output, "Installed ", "to your PATH");
  assert.deepEqual(readdirSync(place.path("my bin")), [`irt${suffix}`]);
  assert.equal(sumLine(Deno.readFileSync(place.path(`my bin/irt${suffix}`))), sumLine(PROGRAM));
  assert.equal((await run([place.path(`my bin/irt${suffix}`), "--version"])).code, 0);
}
