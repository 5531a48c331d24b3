import type { StatementInfo } from "./compiled_code.ts";

type Form = Omit<StatementInfo, "start" | "end">;

/** A file's statements in columns, which JSON writes and reads several times faster than objects. */
export interface PackedStatements {
  /** For each statement: its start, its end, and the index of its form. */
  numbers: number[];
  /** The rest of what is known of a statement. An empty `args` stands for the next line below. */
  forms: Form[];
  args: string;
}

/** Puts statements into columns. */
export function packStatements(statements: StatementInfo[]): PackedStatements {
  const numbers: number[] = [], forms: Form[] = [], args: string[] = [];
  const shared = [new Map<unknown, number>(), new Map<unknown, number>()];
  for (const info of statements) {
    const isPlain = info.kind === "value" && !info.isAsync && !info.isDynamic && !info.declares &&
      !info.vars && !info.assigns && !info.tests && !info.callsEval && !info.readsAddress;
    const known = isPlain ? shared[info.args ? 1 : 0] : undefined;
    let index = known?.get(info.callee);
    if (index === undefined) {
      const { start: _start, end: _end, ...form } = info;
      index = forms.push(info.args ? { ...form, args: "" } : form) - 1;
      known?.set(info.callee, index);
    }
    numbers.push(info.start, info.end, index);
    if (info.args) args.push(info.args);
  }
  return { numbers, forms, args: args.join("\n") };
}

/** Where each statement starts. */
export function startsOf({ numbers }: PackedStatements): number[] {
  return numbers.filter((_, at) => at % 3 === 0);
}

/** Takes statements out of their columns. */
export function unpackStatements({ numbers, forms, args }: PackedStatements): StatementInfo[] {
  const lines = args.split("\n");
  const statements: StatementInfo[] = [];
  for (let at = 0, line = 0; at < numbers.length; at += 3) {
    const start = numbers[at], end = numbers[at + 1], form = forms[numbers[at + 2]];
    statements.push(
      form.args === undefined
        ? { start, end, ...form }
        : { start, end, kind: form.kind, callee: form.callee, args: lines[line++] },
    );
  }
  return statements;
}
