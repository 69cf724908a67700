// Register-level helpers, with addresses spelled out so that they check the models' own.
import * as assert from "uvu/assert";
import { Violation } from "../../../src/emulator/machine.ts";
import { PicoHardware } from "../../../src/emulator/rp2040/pico-hardware.ts";

export const SET = 0x2000;
export const CLEAR = 0x3000;
export const RESETS = 0x4000c000;
export const SIO = 0xd0000000;

export const runningPico = (options = {}) => new PicoHardware({ clocksRunning: true, ...options });
export const gpioCtrl = (pin: number) => 0x40014004 + 8 * pin;
export const pad = (pin: number) => 0x4001c004 + 4 * pin;

/** Named registers of one block, as properties. */
export function block<Name extends string>(
  pico: PicoHardware,
  base: number,
  offsets: Record<Name, number>,
) {
  const registers = {} as Record<Name, number>;
  for (const [name, offset] of Object.entries<number>(offsets)) {
    Object.defineProperty(registers, name, {
      get: () => pico.read32(base + offset),
      set: (value) => pico.write32(base + offset, value),
    });
  }
  return registers;
}

// prettier-ignore
export const uartRegisters = (pico: PicoHardware, port = 0) =>
  block(pico, 0x40034000 + 0x4000 * port, {
    DR: 0, RSR: 4, FR: 0x18, IBRD: 0x24, FBRD: 0x28, LCR_H: 0x2c, CR: 0x30, IFLS: 0x34, IMSC: 0x38,
    RIS: 0x3c, ICR: 0x44,
  });

/** 115207 baud with FIFOs, on GP0 and GP1 or on GP8 and GP9. */
export function startUart(pico: PicoHardware, { port = 0, lineControl = 0x70, ibrd = 67 } = {}) {
  const uart = uartRegisters(pico, port);
  Object.assign(uart, { IBRD: ibrd, FBRD: 52, LCR_H: lineControl, CR: 0x301 });
  pico.write32(gpioCtrl(8 * port), 2);
  pico.write32(gpioCtrl(8 * port + 1), 2);
  return uart;
}

// prettier-ignore
export const i2cRegisters = (pico: PicoHardware, port = 0) =>
  block(pico, 0x40044000 + 0x4000 * port, {
    CON: 0, TAR: 4, DATA_CMD: 0x10, HCNT: 0x1c, LCNT: 0x20, INTR_MASK: 0x30, RAW: 0x34,
    CLR_INTR: 0x40, CLR_TX_ABRT: 0x54, ENABLE: 0x6c, STATUS: 0x70, TXFLR: 0x74, RXFLR: 0x78,
    SDA_HOLD: 0x7c, ABRT_SOURCE: 0x80, ENABLE_STATUS: 0x9c, SPKLEN: 0xa0,
  });

/** The SDK's settings for 400 kHz, on GP4 and GP5 or on GP6 and GP7. */
export function startI2c(pico: PicoHardware, target: number, { port = 0, control = 0x165 } = {}) {
  const i2c = i2cRegisters(pico, port);
  const pins = { sda: 4 + 2 * port, scl: 5 + 2 * port };
  pico.i2cBus(pins);
  for (const pin of Object.values(pins)) pico.write32(gpioCtrl(pin), 3);
  const timing = { HCNT: 126, LCNT: 187, SPKLEN: 11, SDA_HOLD: 38 };
  return Object.assign(i2c, { CON: control, TAR: target, ...timing, INTR_MASK: 0, ENABLE: 1 });
}

export async function violationOf(action: () => unknown) {
  try {
    await action();
  } catch (error) {
    if (error instanceof Violation) return error;
    throw error;
  }
  throw new Error("no check was tripped");
}

export async function trips(rule: string, message: RegExp, action: () => unknown) {
  const violation = await violationOf(action);
  assert.match(violation.message, message);
  assert.is(violation.rule, rule);
  return violation;
}
