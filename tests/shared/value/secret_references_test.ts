import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { revealSecrets, secretHider } from "../../../src/shared/secrets/references.ts";

const KEY = 'sk live/4eC39+"Hq?é>>>???';

function withVariables(variables: Record<string, string>) {
  for (const [name, value] of Object.entries(variables)) Deno.env.set(name, value);
  return { [Symbol.dispose]: () => Object.keys(variables).forEach((n) => Deno.env.delete(n)) };
}

Deno.test("each spelling of a secret becomes a reference, which gives it back", () => {
  using _ = withVariables({ T_KEY: KEY, T_DB: "postgres://app:p%40ss-w0rd@db/app" });
  const hide = secretHider();
  const cases = {
    [`a ${KEY} b`]: "a <secret:T_KEY> b",
    [`?k=${encodeURIComponent(KEY)}`]: "?k=<secret:T_KEY:url>",
    [`${new URLSearchParams({ k: KEY })}`]: "k=<secret:T_KEY:form>",
    [JSON.stringify([KEY])]: '["<secret:T_KEY:json>"]',
    [`Basic ${Buffer.from(`me:${KEY}`).toString("base64")}`]: "Basic <secret:base64(me:{T_KEY})>",
    "p@ss-w0rd p%40ss-w0rd": "<secret:T_DB.password> <secret:T_DB.password:url>",
    "<secret:T_KEY>": "<secret:>T_KEY>",
  };
  for (const [text, hidden] of Object.entries(cases)) {
    assert.equal(hide(text), hidden);
    assert.equal(revealSecrets(hidden), text);
  }
  for (const encoding of ["base64", "base64url"]) {
    for (
      const [before, inner, after] of ["||", "x|a|", "/a/|ab|!", "t_|abc|ab", "t-a.| |\xff"].map((
        each,
      ) => each.split("|"))
    ) {
      const text = `${before}${Buffer.from(inner + KEY + after).toString(encoding)}.`;
      assert.match(hide(text), /\{T_KEY\}/, text);
      assert.equal(revealSecrets(hide(text)), text);
    }
  }
  assert.throws(() => revealSecrets("<secret:T_NONE>"), /T_NONE, which is not set/);
});

Deno.test("ordinary values are not secrets", () => {
  const ordinary = {
    T_KEY: "test",
    T_PORT: "3000",
    T_PASSWORD: "postgres",
    T_TOKEN_LIFE: "86400000",
    T_KEY_PREFIX: "orders-v2",
    T_PRIVATE_KEY: "./keys/dev.pem",
    T_AUTH_URL: "https://auth.example.com/login",
    T_REGION: "eu-west-1-production",
  };
  using _ = withVariables({ ...ordinary, T_OTHER: "4eC39HqLyjWDarjtT1zdp7dc" });
  const text = Object.values(ordinary).join(" ");
  assert.equal(secretHider()(`${text} 4eC39HqLyjWDarjtT1zdp7dc`), `${text} <secret:T_OTHER>`);
});
