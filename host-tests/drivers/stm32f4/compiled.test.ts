// QEMU cannot run the compiled GPIO, EXTI and I2C drivers against anything. So this puts the
// STM32F4's register models into the address space of the emulated Pico, whose core can.

import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EXTI9_5_IRQ } from "../../../src/drivers/stm32f4/registers/exti.ts";
import { I2C1_EV_IRQ } from "../../../src/drivers/stm32f4/registers/i2c.ts";
import { SPI1_IRQ } from "../../../src/drivers/stm32f4/registers/spi.ts";
import { USART1_IRQ } from "../../../src/drivers/stm32f4/registers/usart.ts";
import { Stm32f4 } from "../../../src/emulator/stm32f4/chip.ts";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { attachContractParts } from "../../../src/testing/contract-parts.ts";

/**
 * The calibration; TIM3; I2C1; USART1 to EXTI; GPIO to RCC; DBGMCU. The Pico leaves its own blocks
 * there alone once it is up.
 */
const WINDOWS = [
  [0x1fff7800, 0x1fff7c00],
  [0x40000400, 0x40000800],
  [0x40005400, 0x40005800],
  [0x40011000, 0x40014000],
  [0x40020000, 0x40024000],
  [0xe0042000, 0xe0042004],
];
const PICO_IRQS = [
  [EXTI9_5_IRQ, EXTI9_5_IRQ],
  [SPI1_IRQ, 28],
  [I2C1_EV_IRQ, 29],
  [I2C1_EV_IRQ + 1, 30],
  [USART1_IRQ, 31],
];

function graft(model: Stm32f4, { chip, scheduler }) {
  const offsetNs = model.scheduler.nowNs - scheduler.nowNs;
  const alarm = scheduler.alarm(() => inStep(() => {}));
  const inStep = (access) => {
    model.scheduler.advanceTo(scheduler.nowNs + offsetNs + 0.001);
    const result = access();
    const raised = model.pendingInterrupts();
    for (const [irq, line] of PICO_IRQS) chip.setInterrupt(line, raised.includes(irq));
    alarm.at(model.scheduler.nextNs - offsetNs);
    return result;
  };
  for (const method of ["read32", "write32"]) {
    const own = chip[method].bind(chip);
    chip[method] = (address, value) =>
      WINDOWS.some(([start, end]) => address >= start && address < end)
        ? inStep(() => model[method](address, value))
        : own(address, value);
  }
}

test("the compiled drivers keep the contracts under XS", async () => {
  const model = new Stm32f4({ part: "STM32F405", espruinoClocks: true, accessNs: 0 });
  model.pin("PA9").join(model.pin("PA10"));
  model.pin("PE15").join(model.pin("PB7"));
  model.pin("PA6").join(model.pin("PA7"));
  model.pin("PA0").join(model.pin("PE0"));
  model.pin("PC6").join(model.pin("PE1"));
  const bus = model.connectI2cBus("PB8", "PB9");
  attachContractParts((part) => bus.attach(part));

  const board = await EmulatedBoard.build(
    fileURLToPath(new URL("firmware/contracts.ts", import.meta.url)),
  );
  await board.waitForLog("ready");
  graft(model, board.pico);
  board.write("!");
  await board.waitForLog("contract pwm: ", 20_000);
  await board.close();

  const results = board.logs
    .filter(({ message }) => /failed/.test(message))
    .map(({ message }) => message.replace(/[1-9]\d+ passed, /, ""));
  assert.equal(
    results,
    ["uart", "idle line", "sys_io", "digital_io", "i2c", "awaited i2c", "spi", "analog", "pwm"].map(
      (name) => `contract ${name}: 0 failed`,
    ),
  );
  assert.is(model.i2cs[1].surplusBytes, 0);
});

test.run();
