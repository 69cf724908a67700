// What every engine adds to the language.

declare function setTimeout<Args extends unknown[]>(
  callback: (...args: Args) => void,
  delayMs?: number,
  ...args: Args
): number;
/** For `new Promise((resolve) => setTimeout(resolve, ms))`. */
declare function setTimeout(callback: (value: void) => unknown, delayMs?: number): number;
declare function setInterval<Args extends unknown[]>(
  callback: (...args: Args) => void,
  periodMs?: number,
  ...args: Args
): number;
declare function clearTimeout(id: number | undefined): void;
declare function clearInterval(id: number | undefined): void;
