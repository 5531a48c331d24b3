import { decodeText } from "../../shared/base/decode_text.ts";
import { displayPath } from "../../shared/base/paths.ts";

function stampOf(path: string): string {
  const { ino, size, mtime } = Deno.statSync(path);
  return `${ino} ${size} ${mtime?.getTime()}`;
}

/** A file as it was when it loaded. */
export class FileText {
  readonly text: string;
  #stamp: string;
  #differs = false;

  constructor(readonly path: string) {
    this.#stamp = stampOf(path);
    this.text = decodeText(Deno.readFileSync(path), displayPath(path)).text;
  }

  /** If the file holds another text by now, what tells that version from the next. */
  get change(): string | undefined {
    try {
      const stamp = stampOf(this.path);
      if (stamp !== this.#stamp) this.#differs = new FileText(this.path).text !== this.text;
      this.#stamp = stamp;
      return this.#differs ? stamp : undefined;
    } catch {
      return "unreadable";
    }
  }
}
