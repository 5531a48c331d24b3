import { Lines, type Position, V8_LINE_BREAK } from "../../../shared/base/lines.ts";
import type { CompiledModule } from "../../../shared/protocol/modules.ts";
import { type OffsetMap, originalOffset } from "../syntax/edits.ts";
import { readSourceMap } from "../syntax/source_map.ts";

/** Maps a module's function to its JavaScript, and that to its source. */
export interface SourceMapping {
  offsets: OffsetMap;
  /** The JavaScript and its source map, unless that is the source itself. */
  text?: string;
  map?: string;
}

/** What the cache keeps. */
export interface StoredModule {
  module: CompiledModule;
  /** A {@link SourceMapping} as JSON, since only errors and coverage need it. */
  mapping: string;
}

/** Where an offset in a module's JavaScript is in its source. */
export function sourceLocator(
  source: string,
  { text = source, map }: Omit<SourceMapping, "offsets">,
): (offset: number) => Position | undefined {
  const lines = new Lines(text);
  const trace = map ? readSourceMap(map) : (position: Position): Position => position;
  return (offset) => offset > text.length ? undefined : trace(lines.position(offset));
}

/** One version of a project's module: its source, its compiled function, and the map between them. */
export class ModuleCode {
  readonly module: CompiledModule;
  readonly #mapping: string;
  #trace: ModuleCode["trace"] | undefined;

  constructor(readonly path: string, readonly source: string, stored: StoredModule) {
    this.module = stored.module;
    this.#mapping = stored.mapping;
  }

  get mapping(): SourceMapping {
    return JSON.parse(this.#mapping);
  }

  /** Returns the source position for one in the function, unless irt generated that code. */
  trace(generated: Position): Position | undefined {
    if (!this.#trace) {
      const { mapping } = this;
      const lines = new Lines(this.module.code, V8_LINE_BREAK);
      const locate = sourceLocator(this.source, mapping);
      this.#trace = (position) => locate(originalOffset(mapping.offsets, lines.offset(position)));
    }
    return this.#trace(generated);
  }
}
