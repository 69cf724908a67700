// The selftest's pins are those that small RP2040 boards bring out too. See host/selftest/jumpers.ts.

import { board } from "../boards/current.ts";
import { analogContract } from "../contracts/analog-contract.ts";
import { Checks } from "../contracts/checks.ts";
import { digitalIoContract } from "../contracts/digital-io-contract.ts";
import { pwmContract } from "../contracts/pwm-contract.ts";
import { spiContract } from "../contracts/spi-contract.ts";
import { Status } from "../core/status.ts";
import { adcInput, temperatureSensor } from "../drivers/rp2040/adc.ts";
import { digitalIn, digitalInInterrupt, digitalInOut } from "../drivers/rp2040/digital-io.ts";
import { systemClockHz } from "../drivers/rp2040/frequencies.ts";
import type { GpioPin } from "../drivers/rp2040/pins.ts";
import { pwmOutput } from "../drivers/rp2040/pwm.ts";
import { spi1 } from "../drivers/rp2040/spi.ts";
import { uart1 } from "../drivers/rp2040/uart.ts";
import { Address } from "../io/i2c/address.ts";
import { DIE_CELSIUS, withLevels } from "./analog-bench.ts";
import { selftest, serialSuites, type Jumper, type Plan } from "./suites.ts";

const PROBE_TIMEOUT_MS = 20;

/** The I2C contract needs parts that misbehave on demand, which only the emulator has. */
function scanI2c(): void {
  const check = new Checks("i2c scan");
  check.ok("enable", board.i2c.enable());
  let answered = 0;
  for (let address = 0x08; address <= 0x77; address++) {
    const status = board.i2c.probeDeviceFor(Address.sevenBit(address), PROBE_TIMEOUT_MS);
    if (status === Status.Ok) answered++;
    else check.status(`address ${address}`, status, Status.Unavailable);
    if (check.failures.length > 0) break;
  }
  check.between("parts that answer", answered, 0, 16);
  check.ok("disable", board.i2c.disable());
  check.finish();
}

async function lineSuites(): Promise<void> {
  await digitalIoContract({
    output: (options) => digitalInOut(27, options),
    input: (options) => digitalInInterrupt(28, options),
  });
  withLevels(digitalInOut(27), (drive) =>
    analogContract({
      input: (options) => adcInput(28, options),
      drive,
      sensor: temperatureSensor(),
      celsius: DIE_CELSIUS,
    }),
  );
  await pwmContract({
    output: (options) => pwmOutput(27, options),
    partner: (options) => pwmOutput(26, options),
    probe: digitalIn(28),
  });
  await spiContract({
    bus: spi1({ sck: 26, tx: 27, rx: 28 }),
    chipSelect: (mode, options) => digitalInOut((10 + mode) as GpioPin, options),
    hasParts: false,
  });
}

/** @param more runs with the suites that need no jumper. */
export function run(plan: Plan, more?: () => unknown): Promise<void> {
  const serial: Jumper = {
    output: () => digitalInOut(8),
    input: (options) => digitalIn(9, options),
    run: () => serialSuites(uart1({ tx: 8, rx: 9 })),
  };
  const lines: Jumper = {
    output: () => digitalInOut(27),
    input: (options) => digitalIn(28, options),
    run: lineSuites,
  };
  return selftest(plan, [serial, lines], () => {
    const check = new Checks("clock");
    check.equal("the core's rate", systemClockHz(), plan.coreMhz * 1e6);
    check.finish();
    if (plan.hasI2c) scanI2c();
    more?.();
  });
}
