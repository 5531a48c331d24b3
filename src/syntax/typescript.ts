import type ts from "npm:typescript@5.9.3";

export type { ts };

/** The TypeScript compiler's API. */
export type TypeScript = typeof ts;

/** The pinned version, known without paying for the compiler. */
export const TYPESCRIPT_VERSION = "5.9.3";

/** Loads the compiler. This takes hundreds of milliseconds: keep it off common paths. */
export async function loadTypeScript(): Promise<TypeScript> {
  return (await import("npm:typescript@5.9.3")).default;
}
