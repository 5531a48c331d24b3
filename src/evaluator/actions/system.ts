import { orUndefined, UserError } from "../../shared/base/errors.ts";
import { fromFileUrl } from "../../shared/base/paths.ts";
import type { Action } from "./action.ts";

/** Each value as a path or a word for the shell. A missing value must not become `undefined`. */
export const words: Action<"words"> = ({ values }) =>
  values.map((value) => {
    if (typeof value === "string" || Number.isFinite(value)) return value as string | number;
    if (typeof value === "bigint" || typeof value === "boolean") return String(value);
    if (value instanceof URL) return value.protocol === "file:" ? fromFileUrl(value) : value.href;
    const given = Deno.inspect(value, { depth: 0 });
    throw new UserError(`Expected a string, a number or a URL, and got ${given}`);
  });

/** The working directory of the user's code, if it may be known. */
export const workingDirectory: Action<"workingDirectory"> = () => orUndefined(() => Deno.cwd());

/** Moves the working directory of the user's code. */
export const changeDirectory: Action<"changeDirectory"> = (_input, { path }) => Deno.chdir(path);
