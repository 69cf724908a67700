// The STM32F4 drivers in an image for the Pico's core: see compiled.test.ts.

import { board } from "purslane/board";
import { log } from "purslane/log";
import { digitalInInterrupt, digitalInOut, i2c1 } from "purslane/stm32f4";
import { UartSysIo } from "purslane/sys-io";
import { declareCrystal } from "../../../../src/drivers/stm32f4/rcc.ts";
import { APB2ENR } from "../../../../src/drivers/stm32f4/registers/rcc.ts";
import { USART1_BASE } from "../../../../src/drivers/stm32f4/registers/usart.ts";
import { Stm32Usart, type UsartBlock } from "../../../../src/drivers/stm32f4/usart.ts";
import { digitalIoContract } from "../../../../src/contracts/digital-io-contract.ts";
import { i2cContract } from "../../../../src/contracts/i2c-contract.ts";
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

async function main(): Promise<void> {
  log.info("ready");
  void (await board.uart.readExactly(new Uint8Array(1)));
  declareCrystal(8_000_000);

  const uart = new Stm32Usart(USART1, { tx: "PA9", rx: "PA10" });
  await uartContract(uart);
  void uart.enable();
  await sysIoContract(new UartSysIo(uart));
  // Bit 15 is where shifts reach the sign bit.
  await digitalIoContract({
    output: (options) => digitalInOut("PE15", options),
    input: (options) => digitalInInterrupt("PB7", options),
  });
  await i2cContract(i2c1({ scl: "PB8", sda: "PB9" }), [100_000, 400_000]);
}

void main();
