import type ts from "./typescript_package.ts";

export type { ts };

/** The TypeScript compiler's API. */
export type TypeScript = typeof ts;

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
    return (await import("./typescript_package.ts")).default;
  } finally {
    for (const [name] of lent) Reflect.deleteProperty(globalThis, name);
  }
}
