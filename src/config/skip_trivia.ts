/** The offset of the next code at or after `start`, past spaces and complete comments. */
export function skipTrivia(source: string, start: number): number {
  const trivia = /\s+|\/\/.*|\/\*[^]*?\*\//y;
  trivia.lastIndex = start;
  while (trivia.test(source)) start = trivia.lastIndex;
  return start;
}
