/** The names that a block or function inside a statement declares for itself. */
export class LexicalScope {
  #names: Set<string> | undefined;
  /** The nearest function; undefined at the top level of the statement. */
  readonly owner: { scope: LexicalScope; isAsync: boolean } | undefined;

  /** The variable of the enum or namespace whose body this is. Its members are in scope too. */
  container: string | undefined;

  constructor(readonly parent?: LexicalScope, asFunction?: { isAsync: boolean }) {
    this.owner = asFunction ? { scope: this, isAsync: asFunction.isAsync } : parent?.owner;
  }

  declare(names: readonly string[]): void {
    for (const name of names) (this.#names ??= new Set()).add(name);
  }

  has(name: string): boolean {
    return this.#names?.has(name) || (this.parent?.has(name) ?? false);
  }

  declaresHere(name: string): boolean {
    return this.#names?.has(name) ?? false;
  }

  /** The containers in which a name is looked for before it is found, innermost first. */
  containersOf(name: string): string[] {
    if (this.declaresHere(name)) return [];
    const outer = this.parent?.containersOf(name) ?? [];
    return this.container ? [this.container, ...outer] : outer;
  }

  /** Every name that can be seen from here, innermost first. */
  visibleNames(): string[] {
    return [...new Set([...this.#names ?? [], ...this.parent?.visibleNames() ?? []])];
  }
}
