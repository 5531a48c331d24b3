import { decodeText } from "../../shared/base/decode_text.ts";
import { displayPath } from "../../shared/base/paths.ts";

/** The lines that every entry adds to `~/.irtrc.ts`, which is also a module. */
const HISTORY_LINE = /^\/\/(\| "| --- irt history).*\s*/gm;
/** Deno gives a file's ctime in whole seconds. */
const CTIME_STEP_MS = 2000;

/** Changes whenever the file does. Undefined while a second change could go unnoticed. */
function stampOf(path: string): string | undefined {
  const { ino, size, mtime, ctime } = Deno.statSync(path);
  const isRecent = Math.abs(Date.now() - Number(ctime)) < CTIME_STEP_MS;
  return isRecent ? undefined : `${ino} ${size} ${Number(mtime)} ${Number(ctime)}`;
}

function withoutHistory(text: string): string {
  const bare = text.replace(HISTORY_LINE, "");
  return bare === text ? text : bare.trimEnd();
}

/** A file as it was when it loaded. */
export class FileText {
  readonly text: string;
  #stamp: string | undefined;
  #change: string | undefined;

  constructor(readonly path: string) {
    this.#stamp = stampOf(path);
    this.text = decodeText(Deno.readFileSync(path), displayPath(path)).text;
  }

  /** The file's present text, if that differs. */
  get change(): string | undefined {
    try {
      if (this.#stamp && stampOf(this.path) === this.#stamp) return this.#change;
      const file = new FileText(this.path), now = withoutHistory(file.text);
      const isSame = now === (now === file.text ? this.text : withoutHistory(this.text).trimEnd());
      this.#stamp = file.#stamp;
      return this.#change = isSame ? undefined : now;
    } catch {
      return "unreadable";
    }
  }
}
