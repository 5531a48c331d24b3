import { Lines, type Position, V8_LINE_BREAK } from "../../../shared/base/lines.ts";
import type { CompiledModule } from "../../../shared/protocol/modules.ts";
import { type OffsetMap, originalOffset } from "../syntax/edits.ts";
import { readSourceMap } from "../syntax/source_map.ts";

/** The two steps back from a module's function: to its JavaScript, and from that to its source. */
export interface WayBack {
  offsets: OffsetMap;
  /** The JavaScript and its source map, unless that is the source itself. */
  text?: string;
  map?: string;
}

/** What the cache keeps. */
export interface StoredModule {
  module: CompiledModule;
  /** A {@link WayBack} as JSON, since only errors and coverage need it. */
  wayBack: string;
}

/** Where an offset in a module's JavaScript is in its source. */
export function sourceLocator(
  source: string,
  { text = source, map }: Omit<WayBack, "offsets">,
): (offset: number) => Position | undefined {
  const lines = new Lines(text);
  const trace = map ? readSourceMap(map) : (position: Position): Position => position;
  return (offset) => offset > text.length ? undefined : trace(lines.position(offset));
}

/** One text of a project's module, and the way between it and the function that runs. */
export class ModuleCode {
  readonly #stored: StoredModule;
  #trace: ModuleCode["trace"] | undefined;

  constructor(readonly path: string, readonly source: string, stored: StoredModule) {
    this.#stored = stored;
  }

  get module(): CompiledModule {
    return this.#stored.module;
  }

  get wayBack(): WayBack {
    return JSON.parse(this.#stored.wayBack);
  }

  /** The place in the source that a position in the function stands for, if the user wrote it. */
  trace(generated: Position): Position | undefined {
    if (!this.#trace) {
      const { wayBack } = this;
      const lines = new Lines(this.module.code, V8_LINE_BREAK);
      const locate = sourceLocator(this.source, wayBack);
      this.#trace = (position) => locate(originalOffset(wayBack.offsets, lines.offset(position)));
    }
    return this.#trace(generated);
  }
}
