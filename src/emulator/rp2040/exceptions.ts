import { hex32 } from "../../base/hex.ts";
import { type Chip, Fault } from "./chip.ts";
import type { Core } from "./core.ts";

export const NMI = 2;
export const HARD_FAULT = 3;
const FIRST_IRQ = 16;
/** From the end of one instruction to the first of the handler, with no wait for memory. */
const ENTRY_CYCLES = 15;

/**
 * Decides when the core takes an interrupt. rp2040js treats a line as pending only while it is
 * raised, and takes a masked interrupt that ends a WFI; the NVIC does neither.
 */
export class Exceptions {
  /** The exceptions being handled, innermost last. */
  private readonly active: number[] = [];

  constructor(
    private readonly chip: Chip,
    private readonly core: Core,
    private readonly spend: (cycles: number) => void,
  ) {
    chip.interruptRises.add((bit) => {
      core.pendingInterrupts |= bit;
      core.interruptsUpdated = true;
    });
  }

  /** Call before the next instruction whenever `core.interruptsUpdated` is set. */
  service(): void {
    const { core, active } = this;
    while (active.length > 0 && active[active.length - 1] !== core.IPSR) active.pop();
    // A line that is still raised when its handler returns is pending again.
    let raised = this.chip.interruptLines;
    for (const exception of active) if (exception >= FIRST_IRQ) raised &= ~irqBit(exception);
    core.pendingInterrupts |= raised;

    if (core.waiting && !this.wouldPreempt()) {
      core.interruptsUpdated = false;
      return;
    }
    core.waiting = false;
    while (core.checkForInterrupts()) this.entered();
  }

  enter(exception: number): void {
    this.core.exceptionEntry(exception);
    this.entered();
  }

  private entered(): void {
    const { core } = this;
    this.active.push(core.IPSR);
    this.spend(ENTRY_CYCLES);
    if (core.IPSR >= FIRST_IRQ) core.pendingInterrupts &= ~irqBit(core.IPSR);
    checkThumb(core.PC);
    core.PC &= ~1;
  }

  /** Whether something is pending that would be taken but for PRIMASK. */
  private wouldPreempt(): boolean {
    const { core } = this;
    const current = core.exceptionPriority(core.IPSR);
    const pending = core.pendingInterrupts & core.enabledInterrupts;
    return (
      core.pendingNMI ||
      (core.pendingSystick && core.systickPriority < current) ||
      (core.pendingPendSV && core.pendSVPriority < current) ||
      core.interruptPriorities.some((lines, priority) => priority < current && lines & pending)
    );
  }
}

function irqBit(exception: number): number {
  return 1 << (exception - FIRST_IRQ);
}

export function checkThumb(target: number): void {
  if (target & 1) return;
  const problem = `A jump to ${hex32(target)}, which lacks the Thumb bit`;
  throw new Fault("hard-fault", `${problem}: a null or damaged code pointer`, target >>> 0);
}
