// The SPI, analog and PWM contracts on a Pico. `wireBenches` in ../peripherals-wiring.ts wires it.

import * as rp2040 from "../../../../src/api/device/rp2040.ts";
import { State } from "../../../../src/io/digital-io/digital-io.ts";
import { analogContract } from "../../../../src/contracts/analog-contract.ts";
import type { ContractResult } from "../../../../src/contracts/checks.ts";
import { pwmContract } from "../../../../src/contracts/pwm-contract.ts";
import { spiContract } from "../../../../src/contracts/spi-contract.ts";

export function checkSpi(hasParts: boolean): Promise<ContractResult> {
  return spiContract({
    bus: hasParts
      ? rp2040.spi0({ sck: 2, tx: 3, rx: 4 })
      : rp2040.spi1({ sck: 10, tx: 11, rx: 12 }),
    chipSelect: (mode, options) =>
      rp2040.digitalInOut(((hasParts ? 6 : 19) + mode) as rp2040.GpioPin, options),
    hasParts,
  });
}

export function checkAnalog(): ContractResult {
  const source = rp2040.digitalOut(13);
  void source.enable();
  return analogContract({
    input: (options) => rp2040.adcInput(26, options),
    drive: (isHigh) => void source.setState(isHigh ? State.Active : State.Inactive),
    steady: { input: rp2040.adcInput(29), microvolts: 1_234_000 },
    sensor: rp2040.temperatureSensor(),
    celsius: [39.5, 40.5],
  });
}

export function checkPwm(): Promise<ContractResult> {
  return pwmContract({
    output: (options) => rp2040.pwmOutput(17, options),
    partner: (options) => rp2040.pwmOutput(16, options),
    probe: rp2040.digitalIn(18),
  });
}
