import {
  NackingPart,
  RivalController,
  StretchingPart,
  StuckSdaPart,
} from "../emulator/parts/faulty.ts";
import type { I2cPart, I2cWirePart, I2cWires } from "../emulator/parts/i2c-part.ts";
import { MemoryPart } from "../emulator/parts/memory.ts";
import { NS_PER_MS, NS_PER_US } from "../emulator/scheduler.ts";
import * as bench from "../contracts/i2c-bench.ts";

const FAULTS: Record<bench.Fault, () => I2cWirePart> = {
  [bench.Fault.SdaStuckForFiveClocks]: () => new StuckSdaPart(5),
  [bench.Fault.SdaStuck]: () => new StuckSdaPart(Infinity),
  [bench.Fault.RivalController]: () => new RivalController(),
};

class Saboteur implements I2cPart {
  readonly address = bench.SABOTEUR;
  private wires!: I2cWires;
  private fault = bench.Fault.SdaStuck;

  connect(wires: I2cWires): void {
    this.wires = wires;
  }

  start(): boolean {
    return true;
  }

  write(byte: number): boolean {
    this.fault = byte;
    return true;
  }

  read(): number {
    return 0xff;
  }

  stop(): void {
    const { scheduler } = this.wires;
    scheduler.after(500 * NS_PER_US, () => {
      scheduler.after(bench.FAULT_MS * NS_PER_MS, FAULTS[this.fault]().connect(this.wires));
    });
  }
}

/** The host's side of the I2C contract. */
export function attachContractParts(attach: (part: I2cPart) => unknown): void {
  attach(new MemoryPart(bench.MEMORY));
  attach(new MemoryPart(bench.TEN_BIT_MEMORY, { tenBit: true }));
  attach(new NackingPart(bench.NACKING, 2));
  attach(new StretchingPart(bench.BRIEFLY_STRETCHING, bench.BRIEF_STRETCH_US));
  attach(new StretchingPart(bench.LONG_STRETCHING, bench.FAULT_MS * 1000));
  attach(new Saboteur());
}
