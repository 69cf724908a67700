// Stands in for core/rpc/code-units.ts, with the port's conversion.

declare function $textOf(units: Uint16Array, count: number): string;

export function textOfUnits(units: Uint16Array, count: number): string {
  return $textOf(units, count);
}
