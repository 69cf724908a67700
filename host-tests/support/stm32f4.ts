// The STM32F4 register model as a test bench for drivers in Node.

import { setLogSink } from "../../src/core/log.ts";
import { CoreMhz, Oscillator, startStm32f4 } from "../../src/drivers/stm32f4/chip.ts";
import { declareCrystal } from "../../src/drivers/stm32f4/rcc.ts";
import { Stm32f4, type Stm32f4Options } from "../../src/emulator/stm32f4/chip.ts";
import { restoreInterrupts } from "../../src/io/interrupts.ts";
import { releaseAllPins } from "../../src/io/pin-claims.ts";
import { FakeClock } from "../../src/testing/fake-clock.ts";

export const CORE_MHZ = {
  STM32F401: CoreMhz.Stm32f401,
  STM32F405: CoreMhz.Stm32f405,
  STM32F411: CoreMhz.Stm32f411,
};

/** A chip just out of reset, behind `read32` and `write32`. `logs` holds each call's arguments. */
export function resetChipModel(options: Partial<Stm32f4Options> = {}) {
  const chip = new Stm32f4({ part: "STM32F405", ...options });
  const clock = new FakeClock(chip);
  const logs: unknown[][] = [];
  setLogSink((_level, format, args) => logs.push([format, ...args]));
  releaseAllPins();
  restoreInterrupts(0);
  declareCrystal(options.oscillator?.hz ?? 8_000_000);
  return { chip, clock, logs };
}

/** A chip at full speed, started by our code or as Espruino leaves it. */
export function startedChip(options: Partial<Stm32f4Options> = {}) {
  const bench = resetChipModel(options);
  if (!options.espruinoClocks) {
    startStm32f4(CORE_MHZ[options.part ?? "STM32F405"], 8_000_000, Oscillator.Crystal);
  }
  return bench;
}

export const elapsedUs = (chip: Stm32f4, body: () => unknown) => {
  const startUs = chip.nowUs();
  body();
  return chip.nowUs() - startUs;
};
