/** The shortest decimal that is the same FLOAT: 0.1, rather than 0.10000000149011612. */
export function shortestSingle(value: number): number {
  for (let digits = 6; digits < 9 && value !== 0; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
  return value === 0 ? value : Number(value.toPrecision(9));
}
