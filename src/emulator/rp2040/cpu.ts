import { Listeners } from "../../base/listeners.ts";
import { Violation } from "../machine.ts";
import { NS_PER_SECOND } from "../scheduler.ts";
import { isBeforeB2, StandInRom } from "./boot-rom.ts";
import type { CpuState } from "./call-stack.ts";
import { type Chip, Fault } from "./chip.ts";
import { type Core, type CoreBus, createCore } from "./core.ts";
import { checkThumb, Exceptions, HARD_FAULT, NMI } from "./exceptions.ts";
import { runFastPath } from "./fast-path.ts";
import { Memory, ROM_BYTES, type Width } from "./memory.ts";
import { SYSTEM_CONTROL_BASE, SystemControl } from "./system-control.ts";

/** Keeps the fast path's counter a small integer. */
const MAX_BUDGET = 1 << 24;
const EXC_RETURN = 0xf0000000;

export interface CpuHooks {
  fault(fault: Violation): void;
  bootsel(): void;
}

interface Sampler {
  readonly everyCycles: number;
  readonly listener: (pc: number, lr: number) => void;
  dueCycles: number;
}

/** The real ROM has gone on to USB, which is where emulation ends. */
class UsbBoot extends Violation {}

/** Core 0 in device time: it runs, sleeps and takes faults. */
export class Cpu {
  readonly memory: Memory;
  /** Cycles of clk_sys spent on instructions, and asleep. */
  busyCycles = 0;
  sleepCycles = 0;
  /** Hears when PRIMASK is set or cleared. */
  readonly maskChanges = new Listeners<boolean>();
  /** Waits for flash and entries to handlers, not yet counted. */
  private owedCycles = 0;
  private readonly core: Core;
  private readonly signedRegisters: Int32Array;
  private readonly exceptions: Exceptions;
  private readonly systemControl: SystemControl;
  private readonly standInRom: StandInRom | undefined;
  private sampler: Sampler | undefined;
  /** The instruction that rp2040js is executing. */
  private instructionPc = 0;
  /** What an alarm finds wrong is not the doing of the current instruction. */
  private inAlarm = false;
  private inBootsel = false;
  private stackingForFault = false;
  private endNs = 0;

  constructor(
    private readonly chip: Chip,
    private readonly hooks: CpuHooks,
    realRom?: Uint8Array,
    waitStates = true,
  ) {
    this.memory = new Memory(chip, waitStates);
    if (realRom) this.memory.rom.bytes.set(realRom);
    else this.standInRom = new StandInRom(chip, this.memory);
    chip.usb.hasErratumE2 = isBeforeB2(this.memory);
    chip.usb.accesses.add(() => {
      if (realRom && this.instructionPc < ROM_BYTES) throw new UsbBoot("not-emulated", "USB boot");
    });
    const core = (this.core = createCore(this.coreBus()));
    this.signedRegisters = new Int32Array(core.registers.buffer);
    this.exceptions = new Exceptions(chip, core, (cycles) => {
      if (waitStates) this.owedCycles += cycles;
    });
    this.systemControl = new SystemControl(chip, core);
    chip.addCoreBlock(SYSTEM_CONTROL_BASE, this.systemControl);

    const branch = core.BXWritePC.bind(core);
    core.BXWritePC = (address) => {
      const returns = core.IPSR !== 0 && address >>> 0 >= EXC_RETURN;
      if (!returns) checkThumb(address);
      branch(address);
    };
    core.blTaken = (_, toRegister) => {
      if (!toRegister) return;
      checkThumb(core.registers[(this.memory.read(this.instructionPc, 2) >> 3) & 15]);
    };
  }

  get pc(): number {
    return this.core.PC;
  }

  get state(): CpuState {
    const { core, memory } = this;
    const [ram, flash] = [memory.ram.bytes, memory.flash.bytes];
    return { registers: core.registers, isInHandler: core.IPSR !== 0, ram, flash };
  }

  /** Starts again from the boot ROM. */
  reset(): void {
    const { core } = this;
    this.systemControl.reset();
    this.inAlarm = this.inBootsel = core.waiting = core.PM = core.nPRIV = false;
    core.IPSR = core.currentMode = core.SPSEL = 0;
    core.interruptsUpdated = true;
    if (this.standInRom) this.standInRom.launchBoot2(core);
    else core.reset();
  }

  /** Calls `listener` after every so many busy cycles. Returns the way to end that. */
  sample(everyCycles: number, listener: Sampler["listener"]): () => void {
    this.sampler = { everyCycles, listener, dueCycles: this.busyCycles + everyCycles };
    return () => (this.sampler = undefined);
  }

  /** Makes `runUntil` return after the current instruction. */
  pause(): void {
    this.endNs = 0;
  }

  runUntil(endNs: number): void {
    this.endNs = endNs;
    while (this.chip.scheduler.nowNs < this.endNs) {
      try {
        this.run();
      } catch (error) {
        if (!(error instanceof Violation) || this.inAlarm) throw error;
        this.handle(error);
      }
    }
  }

  private run(): void {
    const { core, memory, signedRegisters } = this;
    const { scheduler, clocks } = this.chip;
    while (scheduler.nowNs < this.endNs) {
      this.instructionPc = core.registers[15];
      if (core.interruptsUpdated && !this.inBootsel) this.exceptions.service();
      const cycleNs = NS_PER_SECOND / clocks.sysHz;
      if (this.owedCycles > 0) {
        this.spend(0, cycleNs);
        continue;
      }
      const limitNs = Math.min(scheduler.nextNs, this.endNs);
      const available = (limitNs - scheduler.nowNs) / cycleNs;
      if (core.waiting || this.inBootsel) {
        this.sleepCycles += available;
        this.advanceTo(limitNs);
        continue;
      }

      const untilSample = this.sampler ? this.sampler.dueCycles - this.busyCycles : MAX_BUDGET;
      const budget = Math.min(Math.ceil(available), untilSample, MAX_BUDGET) | 0;
      let spent = runFastPath(core, signedRegisters, memory, budget);
      this.instructionPc = core.registers[15];
      if (spent < budget) {
        // No alarm is due yet, and the instruction may look at the time.
        this.busyCycles += spent;
        scheduler.nowNs += spent * cycleNs;
        spent = this.step();
      }
      this.spend(spent, cycleNs);
    }
  }

  private spend(cycles: number, cycleNs: number): void {
    const total = cycles + this.owedCycles;
    this.owedCycles = 0;
    this.busyCycles += total;
    this.advanceTo(this.chip.scheduler.nowNs + total * cycleNs);
    if (this.sampler) this.takeSamples(this.sampler);
  }

  private advanceTo(timeNs: number): void {
    this.inAlarm = true;
    this.chip.scheduler.advanceTo(timeNs);
    this.inAlarm = false;
  }

  /** One instruction, by rp2040js. Returns its cycles. */
  private step(): number {
    const { core } = this;
    if (this.instructionPc < ROM_BYTES && this.standInRom) {
      const cycles = this.standInRom.step(core);
      if (cycles !== "bootsel") return cycles;
      this.enterBootsel();
      return 1;
    }
    const wasMasked = core.PM;
    const cycles = core.executeInstruction();
    if (core.PM !== wasMasked) this.maskChanges.emit(core.PM);
    // An interrupt that is already pending ends a WFI at once.
    if (core.waiting) core.interruptsUpdated = true;
    return cycles;
  }

  private takeSamples(sampler: Sampler): void {
    for (; sampler.dueCycles <= this.busyCycles; sampler.dueCycles += sampler.everyCycles) {
      sampler.listener(this.core.PC, this.core.LR);
    }
  }

  private enterBootsel(): void {
    this.inBootsel = true;
    // The ROM gets there by a reset, which also ends the firmware's watchdog and its USB.
    this.chip.watchdog.restart();
    this.chip.usb.reset();
    this.hooks.bootsel();
  }

  private handle(violation: Violation): void {
    const { rule, explanation } = violation;
    const pc = this.instructionPc;
    if (violation instanceof Fault) return this.takeHardFault(violation, pc);
    if (violation instanceof UsbBoot) return this.enterBootsel();
    throw new Violation(rule, explanation, pc);
  }

  private takeHardFault(fault: Fault, pc: number): void {
    const { core } = this;
    const lockup = (why: string): Violation =>
      new Violation(
        fault.rule === "hard-fault" ? "lockup" : fault.rule,
        `${fault.explanation}. ${why}, so the CPU locks up`,
        pc,
      );
    if (core.IPSR === HARD_FAULT || core.IPSR === NMI) throw lockup("That was in a fault handler");
    // A bad branch completes, and the fault is taken at its target.
    core.PC = fault.pc ?? pc;
    core.waiting = false;
    this.stackingForFault = true;
    try {
      this.exceptions.enter(HARD_FAULT);
    } catch (error) {
      if (!(error instanceof Violation)) throw error;
      throw lockup("The HardFault vector is not usable");
    } finally {
      this.stackingForFault = false;
    }
    if (core.PC < ROM_BYTES) throw lockup("No HardFault handler is installed");
    this.hooks.fault(new Violation(fault.rule, `HardFault: ${fault.explanation}`, pc));
  }

  private coreBus(): CoreBus {
    const { memory } = this;
    const read = (address: number, width: Width): number => {
      this.owedCycles += memory.waitFor(address >>> 0);
      return memory.read(address >>> 0, width);
    };
    const write = (address: number, width: Width, value: number): void => {
      try {
        memory.write(address >>> 0, width, value);
      } catch (error) {
        // With the stack pointer out of RAM the handler still runs, without its frame.
        if (!(this.stackingForFault && error instanceof Fault)) throw error;
      }
    };
    const undefinedInstruction = (): never => {
      const opcode = memory.read(this.instructionPc, 2).toString(16).padStart(4, "0");
      const kind = opcode.startsWith("be")
        ? "A breakpoint with no debugger"
        : "An undefined instruction";
      throw new Fault("hard-fault", `${kind}, 0x${opcode}`);
    };
    const ignore = (): void => {};
    return {
      readUint8: (address) => read(address, 1),
      readUint16: (address) => read(address, 2),
      readUint32: (address) => read(address, 4),
      writeUint8: (address, value) => write(address, 1, value),
      writeUint16: (address, value) => write(address, 2, value),
      writeUint32: (address, value) => write(address, 4, value),
      onBreak: undefinedInstruction,
      // The core warns only of instructions that it does not know.
      logger: { debug: ignore, info: ignore, warn: undefinedInstruction, error: ignore },
    };
  }
}
