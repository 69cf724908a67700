// Stands in for globals/inspect.ts, for which Espruino has neither the room nor the reflection.

export function inspect(value: unknown, _depth?: number): string {
  const isData =
    typeof value === "string" || (typeof value === "object" && !(value instanceof Error));
  return isData ? JSON.stringify(value) : String(value);
}
