import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";
import { Violation } from "../machine.ts";
import { type Alarm, NS_PER_SECOND, type Scheduler } from "../scheduler.ts";
import type { Clocks } from "./clocks.ts";
import { DataRequest } from "./data-request.ts";
import { type IoBank, PIN_COUNT } from "./io-bank.ts";
import { FJOIN_RX, FJOIN_TX, type PioCore, RXUNDER } from "./pio-core.ts";
import { type PioHost, PioMachine } from "./pio-machine.ts";
import { Signal } from "./signal.ts";

const CTRL = 0x00;
const FSTAT = 0x04;
const FDEBUG = 0x08;
const FLEVEL = 0x0c;
const TXF0 = 0x10;
const RXF0 = 0x20;
const IRQ = 0x30;
const IRQ_FORCE = 0x34;
const INPUT_SYNC_BYPASS = 0x38;
const DBG_PADOUT = 0x3c;
const DBG_PADOE = 0x40;
const DBG_CFGINFO = 0x44;
const INSTR_MEM0 = 0x48;
const CLKDIV = 0xc8;
const EXECCTRL = 0xcc;
const SHIFTCTRL = 0xd0;
const ADDR = 0xd4;
const INSTR = 0xd8;
const PINCTRL = 0xdc;
const MACHINE_STRIDE = 0x18;
const INTR = 0x128;
const INTE = 0x12c;
const INTF = 0x130;
const INTS = 0x134;
/** From the registers of one interrupt line to the other's. */
const LINE_STRIDE = 0xc;

const MACHINES = [0, 1, 2, 3];
const INSTRUCTIONS = 32;
const OUT_STICKY = 1 << 17;
const EXEC_STALLED = 1 << 31;
const SYNCHRONIZER_CYCLES = 2;

const LAYOUT = {
  ...repeated(CTRL, 18, READ_ONLY),
  [CTRL]: [0, 0xf],
  [FSTAT]: [0x0f000f00, 0],
  [INPUT_SYNC_BYPASS]: [0, ALL_BITS],
  ...repeated(INSTR_MEM0, INSTRUCTIONS, [0, 0xffff]),
  ...repeated(CLKDIV, MACHINES.length, [0x10000, 0xffffff00], MACHINE_STRIDE),
  ...repeated(EXECCTRL, MACHINES.length, [0x1f000, 0x7fffff9f], MACHINE_STRIDE),
  ...repeated(SHIFTCTRL, MACHINES.length, [0xc0000, 0xffff0000], MACHINE_STRIDE),
  ...repeated(ADDR, MACHINES.length, READ_ONLY, MACHINE_STRIDE),
  ...repeated(INSTR, MACHINES.length, READ_ONLY, MACHINE_STRIDE),
  ...repeated(PINCTRL, MACHINES.length, [0x14000000, ALL_BITS], MACHINE_STRIDE),
  ...repeated(INTR, 7, READ_ONLY),
  ...repeated(INTE, 2, [0, 0xfff]),
  ...repeated(INTE + LINE_STRIDE, 2, [0, 0xfff]),
} as const;

/** A block of four state machines: its registers, its pins and its flags. */
export class Pio extends Block implements PioHost {
  flags = 0;
  /** One for each pin. */
  readonly signals: readonly Signal[];
  /** Four for the transmit FIFOs, then four for the receive FIFOs. */
  readonly requests: readonly DataRequest[];
  private readonly machines: readonly PioMachine[];
  private levels = 0;
  private directions = 0;
  private shownFlags = 0;
  /** The pins whose latest change is still in the input synchronizers. */
  private unsettled = 0;
  private readonly settling: Alarm;

  /** `setInterrupt` takes 0 or 1, for the block's IRQ_0 or IRQ_1. */
  constructor(
    name: string,
    scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly io: IoBank,
    private readonly setInterrupt: (line: number, raised: boolean) => void,
  ) {
    super(name, LAYOUT);
    this.signals = Array.from({ length: PIN_COUNT }, (_, pin) => new Signal(`${name} GP${pin}`));
    this.machines = MACHINES.map((index) => new PioMachine(index, scheduler, this));
    this.requests = [
      ...this.machines.map((each) => new DataRequest(() => hasRoom(each.core))),
      ...this.machines.map((each) => new DataRequest(() => each.core.rxFifo.length > 0)),
    ];
    this.settling = scheduler.alarm(() => {
      this.unsettled = 0;
      this.wakeAll();
    });
    io.nets.forEach((net, pin) => net.onChange(() => this.get(CTRL) && this.pinChanged(pin)));
    clocks.changes.add(() => MACHINES.forEach((index) => this.setClock(index)));
    this.reset();
  }

  override reset(): void {
    super.reset();
    for (const index of MACHINES) {
      this.machines[index].reset();
      this.setClock(index);
      this.configure(index);
    }
    this.flags = this.levels = this.directions = 0;
    this.stepped();
    for (const signal of this.signals) signal.drive(undefined);
  }

  override read(offset: number): number {
    const value = super.read(offset);
    if (offset >= CLKDIV && offset < INTR) return this.readMachine(offset, value);
    if (offset >= RXF0 && offset < IRQ) return this.take(this.machines[(offset - RXF0) >> 2]);
    if (offset === INTS || offset === INTS + LINE_STRIDE) return this.status(offset - INTS);
    switch (offset) {
      case FSTAT:
        return this.gather(1, fifoStatus);
      case FDEBUG:
        return this.gather(1, (core) => core.debug);
      case FLEVEL:
        return this.gather(8, (core) => core.txFifo.length | (core.rxFifo.length << 4));
      case IRQ:
        return this.flags;
      case DBG_PADOUT:
        return this.levels;
      case DBG_PADOE:
        return this.directions;
      case DBG_CFGINFO:
        return (INSTRUCTIONS << 16) | (MACHINES.length << 8) | 4;
      case INTR:
        return this.rawInterrupts();
      default:
        return value;
    }
  }

  override write(offset: number, value: number, written: number): void {
    super.write(offset, value, written);
    if (offset >= CLKDIV && offset < INTR) this.writeMachine(offset, value);
    else if (offset >= TXF0 && offset < RXF0) this.put((offset - TXF0) >> 2, value);
    else if (offset === IRQ) this.flags &= ~written;
    else if (offset === IRQ_FORCE) this.flags |= written & 0xff;
    this.machines.forEach((machine, index) => {
      if (offset === FDEBUG) machine.core.debug &= ~(written >>> index);
      if (offset !== CTRL) return;
      machine.setEnabled(((value >> index) & 1) !== 0);
      if ((value >> index) & 0x10) machine.restart();
      if ((value >> index) & 0x100) machine.restartDivider();
    });
    this.wakeAll();
    this.stepped();
  }

  instructionAt(address: number): number {
    return this.get(INSTR_MEM0 + 4 * address);
  }

  readPins(): number {
    return this.io.inputs ^ (this.unsettled & ~this.get(INPUT_SYNC_BYPASS));
  }

  writePins(isDirection: boolean, base: number, count: number, values: number): void {
    const rotate = (bits: number): number => (bits << base) | (bits >>> (32 - base));
    const mask = rotate(2 ** Math.min(count, 32) - 1);
    const before = isDirection ? this.directions : this.levels;
    const after = (before & ~mask) | (rotate(values) & mask);
    if (isDirection) this.directions = after;
    else this.levels = after;
    for (let changed = before ^ after; changed !== 0; changed &= changed - 1) {
      const bit = changed & -changed;
      const level = this.directions & bit ? (this.levels & bit) !== 0 : undefined;
      this.signals[31 - Math.clz32(bit)]?.drive(level);
    }
  }

  stepped(): void {
    if (this.flags !== this.shownFlags) this.wakeAll();
    this.shownFlags = this.flags;
    for (const request of this.requests) request.update();
    this.setInterrupt(0, this.status(0) !== 0);
    this.setInterrupt(1, this.status(LINE_STRIDE) !== 0);
  }

  private readMachine(offset: number, value: number): number {
    const index = Math.floor((offset - CLKDIV) / MACHINE_STRIDE);
    const { pc, forced } = this.machines[index];
    const register = offset - index * MACHINE_STRIDE;
    if (register === ADDR) return pc;
    if (register === INSTR) return forced ?? this.instructionAt(pc);
    return register === EXECCTRL && forced !== undefined ? value | EXEC_STALLED : value;
  }

  private writeMachine(offset: number, value: number): void {
    const index = Math.floor((offset - CLKDIV) / MACHINE_STRIDE);
    const register = offset - index * MACHINE_STRIDE;
    if (register === EXECCTRL && value & OUT_STICKY) {
      throw new Violation("not-emulated", `${this.name}'s OUT_STICKY is not emulated`);
    }
    if (register === CLKDIV) this.setClock(index);
    else if (register === INSTR) this.machines[index].force(value & 0xffff);
    else this.configure(index);
  }

  private setClock(index: number): void {
    this.machines[index].setClock(this.clocks.sysHz, this.get(CLKDIV + index * MACHINE_STRIDE));
  }

  private configure(index: number): void {
    const { core } = this.machines[index];
    const shiftControl = this.get(SHIFTCTRL + index * MACHINE_STRIDE);
    if ((shiftControl ^ core.shiftControl) & (FJOIN_TX | FJOIN_RX)) {
      core.txFifo = [];
      core.rxFifo = [];
    }
    core.shiftControl = shiftControl;
    core.execControl = this.get(EXECCTRL + index * MACHINE_STRIDE);
    core.pinControl = this.get(PINCTRL + index * MACHINE_STRIDE);
  }

  private put(index: number, word: number): void {
    const { core } = this.machines[index];
    if (hasRoom(core)) return void core.txFifo.push(word);
    const problem = `${this.name}'s TXF${index} was written while full, which loses the word`;
    throw new Violation("fifo-overflow", `${problem}. Check TXFULL in FSTAT first`);
  }

  private take(machine: PioMachine): number {
    const word = machine.core.rxFifo.shift();
    if (word === undefined) machine.core.debug |= RXUNDER;
    machine.wake();
    this.stepped();
    return word ?? 0;
  }

  private pinChanged(pin: number): void {
    if (this.unsettled === 0) {
      this.settling.after((SYNCHRONIZER_CYCLES * NS_PER_SECOND) / this.clocks.sysHz);
    }
    // A pad with its input off reads low throughout.
    if (this.io.readsPad(pin)) this.unsettled ^= 1 << pin;
    if (this.get(INPUT_SYNC_BYPASS) & (1 << pin)) this.wakeAll();
  }

  private wakeAll(): void {
    for (const machine of this.machines) machine.wake();
  }

  /** A word from each machine's bits, with those of each `step` above the one before. */
  private gather(step: number, bitsOf: (core: PioCore) => number): number {
    return this.machines.reduce((word, { core }, n) => word | (bitsOf(core) << (step * n)), 0);
  }

  private rawInterrupts(): number {
    const fifos = this.gather(1, (core) => +(core.rxFifo.length > 0) | (+hasRoom(core) << 4));
    return fifos | ((this.flags & 0xf) << 8);
  }

  private status(line: number): number {
    const enabled = this.get(INTE + line);
    return (enabled && this.rawInterrupts() & enabled) | this.get(INTF + line);
  }
}

function hasRoom(core: PioCore): boolean {
  return core.txFifo.length < core.txDepth;
}

/** RXFULL, RXEMPTY, TXFULL and TXEMPTY. */
function fifoStatus(core: PioCore): number {
  const { txFifo, rxFifo } = core;
  const receive = +(rxFifo.length >= core.rxDepth) | (+(rxFifo.length === 0) << 8);
  return receive | (+!hasRoom(core) << 16) | (+(txFifo.length === 0) << 24);
}
