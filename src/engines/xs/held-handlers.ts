// Stands in for io/held-handlers.ts.

import type { HandlerCode } from "../../io/held-handlers.ts";
import { callRom as callMachineCode } from "../../io/rom.ts";

export type { HandlerCode };

// What bridge/interrupts.h takes in the place of an interrupt's number.
const ASK_FOR_CODE = -2;
const ASK_FOR_STRUCT = -3;

declare function $native(index: -1): (request: number, code: unknown, self: unknown) => number;

/** For each handle, the address of the code, then that of its object's struct. */
let addresses: Int32Array = new Int32Array(0);
/** Keeps those structs from the collector. */
const owners: unknown[] = [];

export function holdHandler(code: HandlerCode, self: unknown): number {
  let handle = 1;
  while (owners[handle] !== undefined) handle++;
  if (addresses.length <= 2 * handle) {
    const longer = new Int32Array(4 * handle);
    for (let i = 0; i < addresses.length; i++) longer[i] = addresses[i];
    addresses = longer;
  }
  addresses[2 * handle] = $native(-1)(ASK_FOR_CODE, code, self);
  addresses[2 * handle + 1] = $native(-1)(ASK_FOR_STRUCT, code, self);
  owners[handle] = self;
  return handle;
}

export function releaseHandler(handle: number): void {
  owners[handle] = undefined;
}

/** @native */
export function callHandler(handle: number, argument: number): void {
  const index = handle << 1;
  // A function has no struct, and takes the argument first.
  const first = addresses[index | 1] === 0 ? argument : addresses[index | 1];
  callMachineCode(addresses[index] >>> 0, first >>> 0, argument >>> 0, 0, 0);
}
