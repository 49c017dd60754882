/** Roughly how many tables are multiplied together in a statement. `views` holds the weights of v0, v1 and so on. */
export function weightOf(sql: string, views: readonly number[]): number {
  let weight = 0;
  for (const [, kind, number, recursion] of sql.matchAll(/\b([tvc])(\d+) a\d+( ON a\d+\.int_0 = c)?/g)) {
    const own = kind === "v" ? (views[Number(number)] ?? 1) : kind === "c" ? 2 : 1;
    weight += recursion === undefined ? own : own * 3;
  }
  return weight;
}
