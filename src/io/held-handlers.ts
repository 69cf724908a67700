// Native code has no function values, so it calls a handler by number. An XS build binds its own.

/** A native function of one number at most, or the method of that kind of `self`. */
export type HandlerCode = (argument: number) => void;

const held: (HandlerCode | undefined)[] = [];

/** @returns a number above 0, good until `releaseHandler`. */
export function holdHandler(code: HandlerCode, self: unknown): number {
  let handle = 1;
  while (held[handle] !== undefined) handle++;
  held[handle] = (argument) => code.call(self, argument);
  return handle;
}

export function releaseHandler(handle: number): void {
  held[handle] = undefined;
}

/** @interpreted */
export function callHandler(handle: number, argument: number): void {
  held[handle]?.(argument);
}
