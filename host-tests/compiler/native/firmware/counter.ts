export let count = 1;

/** @native */
export function increment(step: number): void {
  count += step;
}

/** @native */
export default function (n: number): number {
  return n * 2;
}
