// The STM32F4 drivers in an image for the Pico's core: see compiled.test.ts.

import { board } from "purslane/board";
import { log } from "purslane/log";
import {
  adcInput,
  digitalIn,
  digitalInInterrupt,
  digitalInOut,
  digitalOut,
  pwmOutput,
  temperatureSensor,
} from "purslane/stm32f4";
import { UartSysIo } from "purslane/sys-io";
import { declareCrystal } from "../../../../src/drivers/stm32f4/rcc.ts";
import { Stm32I2c, type I2cBlock } from "../../../../src/drivers/stm32f4/i2c.ts";
import { I2C1_BASE } from "../../../../src/drivers/stm32f4/registers/i2c.ts";
import { APB1ENR, APB2ENR } from "../../../../src/drivers/stm32f4/registers/rcc.ts";
import { SPI1_BASE } from "../../../../src/drivers/stm32f4/registers/spi.ts";
import { USART1_BASE } from "../../../../src/drivers/stm32f4/registers/usart.ts";
import { Stm32Spi, type SpiBlock } from "../../../../src/drivers/stm32f4/spi.ts";
import { Stm32Usart, type UsartBlock } from "../../../../src/drivers/stm32f4/usart.ts";
import { analogContract } from "../../../../src/contracts/analog-contract.ts";
import { awaitedI2cContract } from "../../../../src/contracts/awaited-i2c-contract.ts";
import { digitalIoContract } from "../../../../src/contracts/digital-io-contract.ts";
import { i2cContract } from "../../../../src/contracts/i2c-contract.ts";
import { idleLineContract } from "../../../../src/contracts/idle-line-contract.ts";
import { pwmContract } from "../../../../src/contracts/pwm-contract.ts";
import { spiContract } from "../../../../src/contracts/spi-contract.ts";
import { sysIoContract } from "../../../../src/contracts/sys-io-contract.ts";
import { uartContract } from "../../../../src/contracts/uart-contract.ts";

/** As `usart1`, on an interrupt that this core has. */
const USART1: UsartBlock = {
  name: "USART1",
  base: USART1_BASE,
  irq: 31,
  bus: 2,
  clockBit: APB2ENR.USART1EN,
  alternate: 7,
  choices: ["PA9", "PA10", "", ""],
};

/** As `spi1`, likewise. */
const SPI1: SpiBlock = {
  name: "SPI1",
  base: SPI1_BASE,
  irq: 28,
  bus: 2,
  clockBit: APB2ENR.SPI1EN,
  alternate: 5,
  choices: ["PA5", "PA7", "PA6"],
};

/** As `i2c1`, likewise. */
const I2C1: I2cBlock = {
  name: "I2C1",
  base: I2C1_BASE,
  eventIrq: 29,
  clockBit: APB1ENR.I2C1EN,
  scl: "PB8",
  sda: "PB9",
};

async function main(): Promise<void> {
  log.info("ready");
  void (await board.uart.readExactly(new Uint8Array(1)));
  declareCrystal(8_000_000);

  const uart = new Stm32Usart(USART1, { tx: "PA9", rx: "PA10" });
  await uartContract(uart);
  await idleLineContract(uart);
  void uart.enable();
  await sysIoContract(new UartSysIo(uart));
  // Bit 15 is where shifts reach the sign bit.
  await digitalIoContract({
    output: (options) => digitalInOut("PE15", options),
    input: (options) => digitalInInterrupt("PB7", options),
  });
  const bus = new Stm32I2c(I2C1, { scl: "PB8", sda: "PB9" });
  await i2cContract(bus, [100_000, 400_000]);
  await awaitedI2cContract(bus);
  await spiContract({
    bus: new Stm32Spi(SPI1, { sck: "PA5", tx: "PA7", rx: "PA6" }),
    chipSelect: (mode, options) => digitalInOut(`PD${mode}`, options),
    hasParts: false,
  });
  const source = digitalOut("PE0");
  void source.enable();
  analogContract({
    input: (options) => adcInput("PA0", options),
    drive: (isHigh) => void source.setState(isHigh ? 1 : 0),
    sensor: temperatureSensor(),
    celsius: [26.5, 27.5],
  });
  await pwmContract({
    output: (options) => pwmOutput("PC6", options),
    partner: (options) => pwmOutput("PC9", options),
    probe: digitalIn("PE1"),
  });
}

void main();
