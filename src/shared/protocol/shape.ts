/** Says whether untrusted data has a type. */
export type Shape<T> = (data: unknown) => data is T;

/** The type that a shape vouches for. */
export type Infer<S> = S extends Shape<infer T> ? T : never;

type Fields = Record<string, Shape<unknown>>;
type Optional<F extends Fields> = {
  [K in keyof F]: undefined extends Infer<F[K]> ? K : never;
}[keyof F];
type RecordOf<F extends Fields> =
  & { [K in Exclude<keyof F, Optional<F>>]: Infer<F[K]> }
  & { [K in Optional<F>]?: Infer<F[K]> };

type OneOf<V> = { [K in keyof V]: { type: K } & Infer<V[K]> }[keyof V];

export const text: Shape<string> = (data) => typeof data === "string";
export const flag: Shape<boolean> = (data) => typeof data === "boolean";
export const integer: Shape<number> = (data): data is number => Number.isSafeInteger(data);
export const number: Shape<number> = (data) => typeof data === "number";
export const anything: Shape<unknown> = (_data): _data is unknown => true;
export const nothing: Shape<undefined> = (data) => data === undefined;

/** One of a few words. */
export function oneOf<const T extends string>(...words: T[]): Shape<T> {
  return (data): data is T => words.includes(data as T);
}

/** The shape, or nothing. */
export function optional<T>(shape: Shape<T>): Shape<T | undefined> {
  return (data): data is T | undefined => data === undefined || shape(data);
}

/** An array of one shape. */
export function listOf<T>(shape: Shape<T>): Shape<T[]> {
  return (data): data is T[] => Array.isArray(data) && data.every((item) => shape(item));
}

/** An object with these fields. */
export function record<F extends Fields>(fields: F): Shape<RecordOf<F>> {
  const keys = Object.keys(fields), shapes = Object.values(fields);
  return (data): data is RecordOf<F> =>
    typeof data === "object" && data !== null &&
    keys.every((key, at) => shapes[at]((data as Record<string, unknown>)[key]));
}

/** One of several objects, told apart by their `type`. */
export function tagged<V extends Record<string, Shape<object>>>(variants: V): Shape<OneOf<V>> {
  return (data): data is OneOf<V> => {
    const type = (data as { type?: unknown } | null)?.type;
    return typeof type === "string" && Object.hasOwn(variants, type) && variants[type](data);
  };
}
