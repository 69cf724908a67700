// Stands in for core/utf8.ts.

export function utf8Bytes(text: string): number[] {
  return text.split("").map((byte) => byte.charCodeAt(0));
}
