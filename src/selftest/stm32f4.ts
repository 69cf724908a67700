// The selftest's pins on an STM32F4. See host/selftest/jumpers.ts.

import { analogContract } from "../contracts/analog-contract.ts";
import { digitalIoContract } from "../contracts/digital-io-contract.ts";
import { pwmContract } from "../contracts/pwm-contract.ts";
import { spiContract } from "../contracts/spi-contract.ts";
import { adcInput, temperatureSensor } from "../drivers/stm32f4/adc.ts";
import { digitalIn, digitalInInterrupt, digitalInOut } from "../drivers/stm32f4/gpio.ts";
import { usart1, usart2 } from "../drivers/stm32f4/ports.ts";
import { pwmOutput } from "../drivers/stm32f4/pwm.ts";
import { spi1 } from "../drivers/stm32f4/spi.ts";
import { DIE_CELSIUS, withLevels } from "./analog-bench.ts";
import { selftest, serialSuites, type Jumper, type Plan } from "./suites.ts";

const CHIP_SELECTS = ["PB12", "PB13", "PB14", "PB15"] as const;

async function lineSuites(): Promise<void> {
  await digitalIoContract({
    output: (options) => digitalInOut("PA7", options),
    input: (options) => digitalInInterrupt("PA6", options),
  });
  withLevels(digitalInOut("PA7"), (drive) =>
    analogContract({
      input: (options) => adcInput("PA6", options),
      drive,
      sensor: temperatureSensor(),
      celsius: DIE_CELSIUS,
    }),
  );
  await pwmContract({
    output: (options) => pwmOutput("PA7", options),
    partner: (options) => pwmOutput("PB0", options),
    probe: digitalIn("PA6"),
  });
  await spiContract({
    bus: spi1({ sck: "PA5", tx: "PA7", rx: "PA6" }),
    chipSelect: (mode, options) => digitalInOut(CHIP_SELECTS[mode], options),
    hasParts: false,
  });
}

export const JUMPERS: readonly Jumper[] = [
  {
    output: () => digitalInOut("PB6"),
    input: (options) => digitalIn("PB7", options),
    run: () => serialSuites(usart1({ tx: "PB6", rx: "PB7" })),
  },
  {
    output: () => digitalInOut("PA2"),
    input: (options) => digitalIn("PA3", options),
    run: () => serialSuites(usart2({ tx: "PA2", rx: "PA3" })),
  },
  {
    output: () => digitalInOut("PA7"),
    input: (options) => digitalIn("PA6", options),
    run: lineSuites,
  },
];

export function run(plan: Plan): Promise<void> {
  return selftest(plan, JUMPERS, () => {});
}
