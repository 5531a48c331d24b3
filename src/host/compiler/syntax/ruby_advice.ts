const CALL =
  /^(_eql|_yaml_eql|_throws|desc|insert_file|eval_file|irt|require|puts)(\?\s*|\s+(?=[\w"'`]))(.*)$/;

/** For a line that did not parse and is spelled as in Ruby's irt, the call to write instead. */
export function rubyAdvice(line: string): string | undefined {
  if (/^#(\s|$)/.test(line)) return `Comments begin with //. Write: //${line.slice(1)}`;
  const [, name, , rest] = CALL.exec(line.trim()) ?? [];
  if (!name) return undefined;
  let argument = rest.replace(/;$/, "");
  if (/^\(.*\)$/.test(argument)) argument = argument.slice(1, -1);
  if (name === "_yaml_eql" && !/^["'`]/.test(argument)) argument = "`…`";
  return `This is Ruby's spelling. Write: ${name === "puts" ? "console.log" : name}(${argument})`;
}
