import { assertHas } from "../../support/irt.ts";

const IS_WINDOWS = Deno.build.os === "windows";

/** Declares a test once for each evaluator. On Windows, restricted code always gets the second. */
export function testBoth(
  name: string,
  fn: (env: Record<string, string>, isSelf: boolean) => Promise<void>,
) {
  Deno.test(`${name} (Deno)`, { ignore: IS_WINDOWS }, () => fn({ IRT_EVALUATOR: "" }, false));
  Deno.test(`${name} (self-started)`, () => fn({ IRT_EVALUATOR: "self" }, true));
}

/** A server on loopback that notes each path that is asked for. */
export function serve() {
  const requests: string[] = [];
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, ({ url }) => {
    requests.push(new URL(url).pathname);
    return new Response("export default 7", { headers: { "content-type": "text/javascript" } });
  });
  const { port } = server.addr;
  const host = `127.0.0.1:${port}`;
  return {
    requests,
    port,
    host,
    url: `http://${host}`,
    [Symbol.asyncDispose]: () => server.shutdown(),
  };
}

/** Asserts that the output of each entry of a session, up to the next prompt, holds a text. */
export function assertEach(stdout: string, cases: [entry: string, text: string][]) {
  const outputs = stdout.split(/^\d+ >> /m).slice(1);
  cases.forEach(([entry, text], index) => {
    assertHas(outputs[index] ?? stdout, entry, text);
  });
}
