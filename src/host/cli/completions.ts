import { permissionFlagNames } from "../../shared/settings/permission_flags.ts";
import { OPTION_LIST, type OptionSpec } from "./option_table.ts";

const PERMISSIONS = permissionFlagNames().map((flag): [string, OptionSpec] => [
  flag.slice(2),
  { help: flag.startsWith("--allow") ? "Grant a permission" : "Take a permission away" },
]);
const ALL = [...OPTION_LIST, ...PERMISSIONS];

function spellings(name: string, { short, also = [] }: OptionSpec): string[] {
  return [...[name, ...also].map((each) => `--${each}`), ...short ? [`-${short}`] : []];
}

function takesFile({ value }: OptionSpec): boolean {
  return value === "FILE" || value === "MODULE" || value === "PROGRAM";
}

function bash(): string {
  const cases = ALL.filter(([, { value }]) => value).map(([name, spec]) => {
    const reply = takesFile(spec)
      ? 'compgen -f -- "$word"'
      : `compgen -W "${spec.choices?.join(" ") ?? ""}" -- "$word"`;
    return `    ${spellings(name, spec).join("|")}) words=$(${reply}) ;;`;
  });
  const options = ALL.flatMap(([name, spec]) => spellings(name, spec));
  return `_irt() {
  local word="\${COMP_WORDS[COMP_CWORD]}" option="\${COMP_WORDS[COMP_CWORD-1]}" prefix= words line
  # bash makes a word of the = in --option=value, unless COMP_WORDBREAKS lacks it.
  if [[ $word == = ]]; then word=
  elif [[ $option == = ]]; then option="\${COMP_WORDS[COMP_CWORD-2]}"
  elif [[ $word == --*=* ]]; then
    option="\${word%%=*}" word="\${word#*=}"
    [[ $COMP_WORDBREAKS == *=* ]] || prefix="$option="
  fi
  case "$option" in
${cases.join("\n")}
    *) if [[ $word == -* ]]; then
         words=$(compgen -W "${options.join(" ")}" -- "$word")
       else
         words=$(compgen -d -- "$word"; compgen -f -X '!*.[iI][rR][tT]' -- "$word")
       fi ;;
  esac
  COMPREPLY=()
  while IFS= read -r line; do [[ -z $line ]] || COMPREPLY+=("$prefix$line"); done <<< "$words"
}
complete -o filenames -F _irt irt`;
}

function zsh(): string {
  const specs = ALL.flatMap(([name, spec]) => {
    const help = spec.help.replace(/[[\]:]/g, "\\$&").replaceAll("'", "'\\''");
    const action = takesFile(spec) ? "_files" : spec.choices ? `(${spec.choices.join(" ")})` : " ";
    const value = spec.value ? `:${spec.value}:${action}` : "";
    return spellings(name, spec).map((flag) => {
      const equals = spec.value && flag.startsWith("--") ? "=" : "";
      return `'${spec.repeats ? "*" : ""}${flag}${equals}[${help}]${value}'`;
    });
  });
  return `#compdef irt
_irt() {
  _arguments -S \\
    ${specs.join(" \\\n    ")} \\
    '*:file:_files -g "*.(#i)irt"'
}
if [ "$funcstack[1]" = _irt ]; then _irt "$@"; else compdef _irt irt; fi`;
}

function fish(): string {
  const lines = ALL.map(([name, spec]) => {
    const values = takesFile(spec) ? " -r -F" : ` -x -a '${spec.choices?.join(" ") ?? ""}'`;
    const short = spec.short ? ` -s ${spec.short}` : "", help = spec.help.replaceAll("'", "\\'");
    return `complete -c irt -l ${name}${short}${spec.value ? values : ""} -d '${help}'`;
  });
  return ["complete -c irt -k -a '(__fish_complete_suffix .irt)'", ...lines].join("\n");
}

/** The script that makes a shell complete irt's options and files. */
export function completionScript(shell: "bash" | "zsh" | "fish"): string {
  return { bash, zsh, fish }[shell]();
}
