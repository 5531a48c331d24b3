/** Called with an export's new value when it is replaced, and when it is restored. */
export type Follower = (value: unknown) => void;

/** One export of a module. Every importer reads it here, so replacing it reaches them all. */
export class ExportSlot {
  /** Whether only `replace` can change the value. A reader may then keep a copy, and `follow`. */
  isConstant = false;
  /** The replacement in force is the last one. */
  #replacements: { value: unknown }[] | undefined;
  #followers: Follower[] | undefined;

  constructor(private readonly readOriginal: () => unknown) {}

  static constant(value: unknown): ExportSlot {
    return Object.assign(new ExportSlot(() => value), { isConstant: true });
  }

  get value(): unknown {
    // This runs while the user's mocks are in place, so it calls no built-in method.
    const replacements = this.#replacements;
    return replacements ? replacements[replacements.length - 1].value : this.readOriginal();
  }

  follow(follower: Follower): void {
    (this.#followers ??= []).push(follower);
  }

  /** A slot that holds a value which this export once had, until this one is replaced. */
  snapshot(value: unknown): ExportSlot {
    const copy = ExportSlot.constant(this.#replacements ? this.value : value);
    let restore: (() => void) | undefined;
    this.follow((replacement) => {
      restore?.();
      restore = copy.replace(replacement);
    });
    return copy;
  }

  /** Gives every importer another value. Returns a function that takes this replacement back. */
  replace(value: unknown): () => void {
    const replacement = { value };
    this.#setReplacements([...this.#replacements ?? [], replacement]);
    return () => this.#setReplacements(this.#replacements?.filter((each) => each !== replacement));
  }

  #setReplacements(replacements: { value: unknown }[] | undefined): void {
    this.#replacements = replacements?.length ? replacements : undefined;
    for (const follower of this.#followers ?? []) follower(this.value);
  }
}
