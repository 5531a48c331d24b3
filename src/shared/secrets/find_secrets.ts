// Decides which variables hold secrets. docs/testing-an-api.md states this rule.
import { orUndefined } from "../base/errors.ts";
import { decodeText } from "../base/decode_text.ts";
import { parseEnv } from "./parse_env.ts";

const { readDirSync, readFileSync } = Deno;
const readEnvironment = Deno.env.toObject.bind(Deno.env);
const readVariable = Deno.env.get.bind(Deno.env);
const query = Deno.permissions.querySync.bind(Deno.permissions);

const ENV_FILE = /^\.env(?!\.(example|sample|template|dist)$)(\.[\w.-]+)?$/;
const SECRET_NAME =
  /KEY|TOKEN|SECRET|PASS|_PWD|CREDENTIAL|AUTH(?!OR_)|PRIVATE|SALT|DSN|WEBHOOK|COOKIE/i;
const NAME_OF_SETTING = /_(PATH|FILE|DIR|NAME|PREFIX|HEADER|TYPE|HOST|DOMAIN|USER|EMAIL|TTL)$/i;
/** A short word, a number, or a path or a URL of no more than words. */
const ORDINARY =
  /^([a-z]{1,11}|[\d.]{1,11}|(~|\.{0,2})\/(?!.*[A-Za-z\d]{16})[\w./-]*|\w+:\/\/[\w.:-]+[a-z/._-]*)$/;
const RANDOM_PART = /(?=[A-Za-z\d]*\d[A-Za-z]+\d)[A-Za-z\d]{20}/;
const URL_PASSWORD = /^[\w+]+:\/\/[^/:@]*:([^/]+)@/;
const MIN_LENGTH = 8;

function isSecret(name: string, value: string): boolean {
  if (value.length < MIN_LENGTH || ORDINARY.test(value)) return false;
  return (SECRET_NAME.test(name) && !NAME_OF_SETTING.test(name)) ||
    (/^[\w+=.-]+$/.test(value) && RANDOM_PART.test(value));
}

let readableNames: string[] = [];

/** Names the variables to look at, where the process may not list them all. */
export function setReadableVariables(names: string[] = []): void {
  readableNames = names;
}

/** The variables of the process that it may read. */
export function environment(): Record<string, string> {
  if (query({ name: "env" }).state === "granted") {
    const all = readableNames.length > 0 ? undefined : orUndefined(readEnvironment);
    if (all) return all;
  }
  const entries = readableNames.map((name) => [name, orUndefined(() => readVariable(name))]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

function envFiles(folder: string): [file: string, variables: Map<string, string>][] {
  const read = <T>(path: string, use: (path: string) => T): T | undefined =>
    orUndefined(() => query({ name: "read", path }).state === "granted" ? use(path) : undefined);
  const names = read(folder, (path) => [...readDirSync(path)].map(({ name }) => name)) ?? [];
  return names.filter((name) => ENV_FILE.test(name)).sort().map((name) => {
    const text = read(`${folder}/${name}`, (path) => decodeText(readFileSync(path)).text);
    return [name, parseEnv(text ?? "").variables];
  });
}

/**
 * Every value that a reference can name: the environment's, then those of the `.env` files in the
 * folders. One that is overridden is `NAME@FILE`, a URL's password `NAME.password`, and the
 * second line of a key `NAME.2`.
 */
export function findVariables(folders = ["."]): Map<string, string> {
  const variables = new Map(Object.entries(environment()));
  for (const [file, own] of folders.flatMap(envFiles)) {
    for (let [name, value] of own) {
      while ((variables.get(name) ?? value) !== value) name += `@${file}`;
      variables.set(name, value);
    }
  }
  for (const [name, value] of [...variables]) {
    // `inspect` prints a key line by line, and code turns a written `\n` into a line break.
    const lines = isSecret(name, value) ? value.split(/\r?\n|\\n/) : [];
    for (const [at, line] of lines.length > 1 ? lines.entries() : []) {
      if (/^[\w+/=]{16,}$/.test(line)) variables.set(`${name}.${at + 1}`, line);
    }
    const password = URL_PASSWORD.exec(value)?.[1];
    if (!password) continue;
    variables.set(`${name}.password`, orUndefined(() => decodeURIComponent(password)) ?? password);
  }
  return variables;
}

/** The variables that hold secrets, the longest value first, so that it wins over a part of it. */
export function findSecrets(folders?: string[]): [name: string, value: string][] {
  return [...findVariables(folders)]
    .filter(([name, value]) => /^[\w.@-]+$/.test(name) && isSecret(name.replace(/@.*/, ""), value))
    .sort(([a, x], [b, y]) => y.length - x.length || (a < b ? -1 : 1));
}
