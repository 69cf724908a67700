// Blocks whose registers only hold a value, and blocks that are not emulated at all.
import { Violation } from "../machine.ts";
import { ALL_BITS, Block, READ_ONLY, repeated } from "../block.ts";

export const PSM_WDSEL = 0x8;

export function powerStateMachine(): Block {
  return new Block("PSM", { [PSM_WDSEL]: [0, 0x1ffff], 0xc: [0x1ffff, 0] });
}

/** By base address. */
export function plainBlocks(): [number, Block][] {
  const xipControl = new Block("XIP_CTRL", { 0: [3, 0xb], 4: READ_ONLY, 8: [3, 0] });
  const qspiPads = new Block("PADS_QSPI", {
    0: [0, 1],
    4: [0x56, 0xff],
    ...repeated(8, 4, [0x52, 0xff]),
    0x18: [0x5a, 0xff],
  });
  const regulator = new Block("VREG_AND_CHIP_RESET", {
    0: [0x10b1, 0xf3],
    4: [0x91, 0xf1],
    8: [0x100, 0],
  });
  return [
    [0x14000000, xipControl],
    [0x40000000, new Block("SYSINFO", { 0: [0x20002927, 0], 4: [2, 0] })],
    [0x40004000, new Block("SYSCFG", repeated(0, 2, [0, ALL_BITS]))],
    [0x40020000, qspiPads],
    [0x40030000, new Block("BUSCTRL", { 0: [0, 0x1111], 4: [1, 0] })],
    [0x40064000, regulator],
    [0x4006c000, new Block("TBMAN", { 0: [1, 0] })],
  ];
}

class AbsentBlock extends Block {
  override read(): never {
    throw new Violation("not-emulated", `The firmware uses ${this.name}, which is not emulated`);
  }

  override write(): never {
    this.read();
  }
}

export function absentBlocks(): [number, Block][] {
  const bases = {
    RTC: 0x4005c000,
  };
  return Object.entries(bases).map(([name, base]) => [base, new AbsentBlock(name, {})]);
}
