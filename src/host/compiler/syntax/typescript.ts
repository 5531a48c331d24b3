import type ts from "npm:typescript@5.9.3";

export type { ts };

/** The TypeScript compiler's API. */
export type TypeScript = typeof ts;

/** The pinned version, known without paying for the compiler. */
export const TYPESCRIPT_VERSION = "5.9.3";

let loading: Promise<TypeScript> | undefined;

/** Loads the compiler. This takes hundreds of milliseconds: keep it off common paths. */
export function loadTypeScript(): Promise<TypeScript> {
  return loading ??= load();
}

async function load(): Promise<TypeScript> {
  // The compiler reads these CommonJS names as it loads, and a bundle does not define them.
  const lent = Object.entries({ __filename: import.meta.filename, __dirname: import.meta.dirname })
    .filter(([name]) => !(name in globalThis));
  for (const [name, value] of lent) Reflect.set(globalThis, name, value);
  try {
    return (await import("npm:typescript@5.9.3")).default;
  } finally {
    for (const [name] of lent) Reflect.deleteProperty(globalThis, name);
  }
}
