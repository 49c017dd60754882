import { distance } from "fastest-levenshtein";

function sortedLetters(word: string): string {
  return Array.from(word).sort().join("");
}

/** The candidate that `word` is most likely a misspelling of, if any is near. */
export function nearest(word: string, candidates: Iterable<string>): string | undefined {
  const wanted = word.toLowerCase();
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(wanted.length / 3)) + 1;
  for (const candidate of candidates) {
    if (candidate === word) continue;
    const lower = candidate.toLowerCase();
    let apart = distance(wanted, lower);
    // Two swapped letters are one slip of the hand, though two edits.
    if (apart === 2 && sortedLetters(wanted) === sortedLetters(lower)) apart = 1;
    if (apart < bestDistance) [best, bestDistance] = [candidate, apart];
  }
  return best;
}

export function didYouMean(word: string, candidates: Iterable<string>, prefix = ""): string | undefined {
  const match = nearest(word, candidates);
  return match === undefined ? undefined : `did you mean \`${prefix}${match}\`?`;
}
