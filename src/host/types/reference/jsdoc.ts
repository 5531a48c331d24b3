/** A block tag, such as `@param name text`. */
export interface Tag {
  name: string;
  text: string;
}

/** Whether a line opens or closes a Markdown code block. */
export function isFence(line: string): boolean {
  return /^\s*(```|~~~)/.test(line);
}

/** Splits a JSDoc comment into its description and its tags. An `@` in code starts no tag. */
export function parseJsDoc(doc: string): { description: string; tags: Tag[] } {
  const blocks: Tag[] = [{ name: "", text: "" }];
  const isOneLine = !doc.includes("\n");
  let isInCode = false;
  for (const line of isOneLine ? doc.split(/ (?=@(?:param|returns?|throws) )/) : doc.split("\n")) {
    const tag = isInCode ? null : /^\s*@([a-zA-Z][\w-]*)(?:\s+|$)(.*)$/s.exec(line);
    if (isFence(tag?.[2] ?? line)) isInCode = !isInCode;
    if (tag) blocks.push({ name: tag[1], text: tag[2] });
    else blocks.at(-1)!.text += `\n${line}`;
  }
  const [{ text }, ...tags] = blocks;
  const described = tags.filter(isDescription).map((tag) => tag.text.trim());
  return {
    description: [text.trim(), ...described].filter(Boolean).join("\n\n"),
    tags: tags.filter((tag) => !isDescription(tag)),
  };
}

/** Takes a leading `{type}` off the text of a tag. */
export function splitType(text: string): { type?: string; rest: string } {
  let depth = 0;
  for (let index = 0; /^\{(?!@)/.test(text) && index < text.length; index++) {
    depth += text[index] === "{" ? 1 : text[index] === "}" ? -1 : 0;
    if (depth === 0) return { type: text.slice(1, index), rest: text.slice(index + 1).trim() };
  }
  return { rest: text };
}

/** Prose with `{@link target label}` and Markdown links reduced to what a reader needs. */
export function plainLinks(text: string): string {
  return text
    .replace(/\{@link(?:code|plain)?\s+([^\s|}]+)[\s|]*([^}]*)\}/g, (_, target, label) => {
      if (!label) return target;
      return target.includes("://") ? `${label.trim()} (${target})` : label.trim();
    })
    .replace(/\[([^[\]]+)\]\((https?:[^\s)]+)\)/g, "$1 ($2)");
}

function isDescription({ name }: Tag): boolean {
  return ["description", "desc", "remarks", "fileoverview", "file"].includes(name);
}
