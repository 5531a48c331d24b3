import { isError } from "../../shared/deno/native_types.ts";
import { thrownText } from "../errors/errors.ts";

/** A value on one line of at most `width` characters. */
export function showBriefly(value: unknown, width: number): string {
  let text: string;
  try {
    text = isError(value) ? thrownText(value) : Deno.inspect(value, {
      colors: false,
      compact: true,
      breakLength: Infinity,
      depth: 3,
      iterableLimit: Math.ceil(width / 3),
      strAbbreviateSize: width,
    });
  } catch {
    return "[cannot be shown]";
  }
  const characters = [...text.slice(0, 8 * width).replace(/\s*\n\s*/g, " ")];
  if (characters.length <= width) return characters.join("");
  return `${characters.slice(0, width - 1).join("")}…`;
}
