/** The string of the first `count` UTF-16 units. An engine with a faster way binds its own file. */
export function textOfUnits(units: Uint16Array, count: number): string {
  return String.fromCharCode.apply(null, units.subarray(0, count) as unknown as number[]);
}
