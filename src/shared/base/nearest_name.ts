/** Insertions, deletions, replacements and swaps of neighbours that turn one text into another. */
function editDistance(a: string, b: string): number {
  let older: number[] = [];
  let above = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(a[i - 1] !== b[j - 1]));
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], older[j - 2] + 1);
    }
    [older, above] = [above, row];
  }
  return above[b.length];
}

const bare = (name: string): string => name.toLowerCase().replace(/[-_]/g, "");

/** The candidate that `name` is most likely a typo of, if any is close. */
export function nearestName(name: string, candidates: Iterable<string>): string | undefined {
  const typed = bare(name);
  const limit = Math.min(Math.max(1, Math.floor(typed.length / 3)), typed.length - 1);
  let nearest: string | undefined;
  let best = limit + 1;
  for (const candidate of candidates) {
    const known = bare(candidate);
    const isFar = Math.abs(known.length - typed.length) > limit;
    let distance = isFar ? Infinity : editDistance(typed, known);
    // An abbreviation counts, but only when no typo does.
    if (typed.length >= 4 && known.startsWith(typed)) distance = Math.min(distance, limit + 0.5);
    if (distance < best) [nearest, best] = [candidate, distance];
  }
  return nearest;
}

/** A hint to add to a message about a name that is not known. */
export function didYouMean(name: string, known: Iterable<string>): string {
  const nearest = nearestName(name, known);
  return nearest ? ` (did you mean "${nearest}"?)` : "";
}
