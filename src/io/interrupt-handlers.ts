// An interrupt has room for one driver's handler and one of the application's, so neither loses it.

import { log } from "../core/log.ts";
import { callHandler, holdHandler, releaseHandler } from "./held-handlers.ts";
import {
  bindInterrupt,
  bindPriority,
  InterruptPriority,
  type InterruptHandler,
} from "./interrupts.ts";

const driverHandlers: Record<number, InterruptHandler | undefined> = {};
const ownHandlers: Record<number, InterruptHandler | undefined> = {};
const pairs: Record<number, HandlerPair | undefined> = {};
/** Firmware that sets no handler of its own is built without the code for pairs. */
let bind: typeof bindInterrupt = bindInterrupt;

function hold(handler: InterruptHandler): number {
  return holdHandler(typeof handler === "function" ? handler : handler.handleInterrupt, handler);
}

class HandlerPair {
  constructor(
    private readonly first: number,
    private readonly second: number,
  ) {}

  /** @native */
  handleInterrupt(): void {
    callHandler(this.first, 0);
    callHandler(this.second, 0);
  }

  release(): void {
    releaseHandler(this.first);
    releaseHandler(this.second);
  }
}

function bindBoth(irq: number, driver: InterruptHandler | undefined): void {
  const own = ownHandlers[irq];
  const pair = driver && own && new HandlerPair(hold(driver), hold(own));
  bindInterrupt(irq, pair ?? driver ?? own);
  pairs[irq]?.release();
  pairs[irq] = pair;
}

/** For the driver that has claimed the block behind `irq`; `undefined` gives the interrupt up. */
export function setDriverHandler(irq: number, handler: InterruptHandler | undefined): void {
  bind(irq, handler);
  driverHandlers[irq] = handler;
}

/**
 * Has interrupt `irq` call `handler`, and enables it; `undefined` undoes that. If one of the
 * library's drivers uses the interrupt too, both run, the driver's first.
 */
export function setInterruptHandler(irq: number, handler: InterruptHandler | undefined): void {
  const previous = ownHandlers[irq];
  bind = bindBoth;
  ownHandlers[irq] = handler;
  try {
    bindBoth(irq, driverHandlers[irq]);
  } catch (error) {
    ownHandlers[irq] = previous;
    throw error;
  }
  if (previous && handler && previous !== handler) {
    log.warn("interrupt %d: a handler has replaced another; set undefined first to mean it", irq);
  }
}

export function hasHandler(irq: number): boolean {
  return driverHandlers[irq] !== undefined || ownHandlers[irq] !== undefined;
}

/** It holds for whichever handlers `irq` has, now or later. */
export function setInterruptPriority(irq: number, priority: InterruptPriority): void {
  if ((priority & InterruptPriority.Low) !== priority) throw new RangeError("no such priority");
  bindPriority(irq, priority);
}
