// Facts about the running firmware. An engine supplies its own `./memory.ts`.

export { collectGarbage, memoryFree, memoryInUse } from "./memory.ts";

/** Defined by the bundler. In Node there is no build. */
declare const $buildId: number | undefined;

/** A hash of the firmware's sources and settings. */
export function buildId(): number {
  return typeof $buildId === "number" ? $buildId : 0;
}
