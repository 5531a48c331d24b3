// Advice for an error about a name, in a file as at the prompt.
import { nearestName } from "../../../shared/base/nearest_name.ts";

const OF_OTHER_RUNNERS = /^(expect|test|it|describe|suite|(before|after)(Each|All))$/;
const BUILT_INS = [String, Array, Number, Date, Map, Set, Promise, RegExp, Object];

/** The name that an error found missing, and for a method the code before its dot. */
export function missingName(headline: string): { name: string; owner?: string } | undefined {
  const [, variable] = /^ReferenceError: (\S+) is not defined$/.exec(headline) ?? [];
  if (variable) return { name: variable };
  const [, owner, name] = /^TypeError: (.+?)\??\.([\w$]+) is not a function$/.exec(headline) ?? [];
  return name ? { name, owner } : undefined;
}

/** What to write in place of a global of Jest, Vitest or Mocha. */
export function otherRunnerAdvice(name: string): string | undefined {
  if (/^(vi|jest)$/.test(name)) return `irt has no ${name}. Use stub, spy or fake_timers.`;
  if (!OF_OTHER_RUNNERS.test(name)) return undefined;
  return `irt has no ${name}. Write the expression, and below it _eql(value); at the prompt, tt writes that.`;
}

/** The names of the methods of the common built-in classes. */
export function builtInMethods(): string[] {
  return [...BUILT_INS, ...BUILT_INS.map(({ prototype }) => prototype), Math, JSON, console]
    .flatMap((owner) => Object.getOwnPropertyNames(owner));
}

/** Suggests the known name that is nearest. If the name itself is known, the fault is elsewhere. */
export function nearestAdvice(name: string, known: string[]): string | undefined {
  const nearest = !known.includes(name) && nearestName(name, known);
  return nearest ? `Did you mean ${nearest}?` : undefined;
}
