// Decides which variables hold secrets. docs/testing-an-api.md states this rule.
import { orUndefined } from "../../shared/base/attempt.ts";
import { parseEnv } from "../project/parse_env.ts";

const { cwd, readDirSync, readTextFileSync } = Deno;
const readEnvironment = Deno.env.toObject.bind(Deno.env);
const readVariable = Deno.env.get.bind(Deno.env);
const query = Deno.permissions.querySync.bind(Deno.permissions);

const ENV_FILE = /^\.env(?!\.(example|sample|template|dist)$)(\.[\w.-]+)?$/;
const SECRET_NAME =
  /KEY|TOKEN|SECRET|PASS|_PWD|CREDENTIAL|AUTH(?!OR_)|PRIVATE|SALT|DSN|WEBHOOK|COOKIE/i;
const NAME_OF_SETTING = /_(PATH|FILE|DIR|NAME|PREFIX|HEADER|TYPE|HOST|DOMAIN|USER|EMAIL|TTL)$/i;
/** A short word, a number, a path, or a URL with no more than words in its path. */
const ORDINARY = /^([a-z]{1,11}|[\d.]{1,11}|(~|\.{0,2})\/[\w./-]*|\w+:\/\/[\w.:-]+[a-z/._-]*)$/;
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

function envFiles(): [file: string, variables: Map<string, string>][] {
  try {
    if (query({ name: "read", path: "." }).state !== "granted") return [];
    const folder = cwd();
    return [...readDirSync(folder)]
      .filter(({ name, isFile, isSymlink }) => (isFile || isSymlink) && ENV_FILE.test(name))
      .map(({ name }) => name).sort()
      .filter((path) => query({ name: "read", path }).state === "granted")
      .map((name) => [name, parseEnv(readTextFileSync(`${folder}/${name}`)).variables]);
  } catch {
    return [];
  }
}

/**
 * Every value that a reference can name: the environment's, then those of the `.env` files in the
 * working directory. One that is overridden is `NAME@FILE`, and a URL's password `NAME.password`.
 */
export function findVariables(): Map<string, string> {
  const variables = new Map(Object.entries(environment()));
  for (const [file, own] of envFiles()) {
    for (const [name, value] of own) {
      variables.set((variables.get(name) ?? value) === value ? name : `${name}@${file}`, value);
    }
  }
  for (const [name, value] of [...variables]) {
    const password = URL_PASSWORD.exec(value)?.[1];
    if (password) {
      variables.set(
        `${name}.password`,
        orUndefined(() => decodeURIComponent(password)) ?? password,
      );
    }
  }
  return variables;
}

/** The variables that hold secrets, the longest value first, so that it wins over a part of it. */
export function findSecrets(): [name: string, value: string][] {
  return [...findVariables()]
    .filter(([name, value]) => /^[\w.@-]+$/.test(name) && isSecret(name.replace(/@.*/, ""), value))
    .sort(([a, x], [b, y]) => y.length - x.length || (a < b ? -1 : 1));
}
