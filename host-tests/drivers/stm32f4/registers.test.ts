import { test } from "uvu";
import * as assert from "uvu/assert";
import * as exti from "../../../src/drivers/stm32f4/registers/exti.ts";
import * as flash from "../../../src/drivers/stm32f4/registers/flash.ts";
import * as gpio from "../../../src/drivers/stm32f4/registers/gpio.ts";
import * as i2c from "../../../src/drivers/stm32f4/registers/i2c.ts";
import * as iwdg from "../../../src/drivers/stm32f4/registers/iwdg.ts";
import * as pwr from "../../../src/drivers/stm32f4/registers/pwr.ts";
import * as rcc from "../../../src/drivers/stm32f4/registers/rcc.ts";
import * as syscfg from "../../../src/drivers/stm32f4/registers/syscfg.ts";
import * as timer from "../../../src/drivers/stm32f4/registers/timer.ts";
import * as usart from "../../../src/drivers/stm32f4/registers/usart.ts";
import { testWithShared } from "../../support/shared.ts";
import { loadSvd, registerMismatches, type SvdPeripheral } from "../../support/svd.ts";

const MAPS = [
  [exti, "EXTI"],
  [flash, "FLASH"],
  [gpio, "GPIOA", "GPIOB", "GPIOC", "GPIOD", "GPIOE"],
  [i2c, "I2C1", "I2C2", "I2C3"],
  [iwdg, "IWDG"],
  [pwr, "PWR"],
  [rcc, "RCC"],
  [syscfg, "SYSCFG"],
  [timer, "TIM2", "TIM3", "TIM4", "TIM5"],
  [usart, "USART1", "USART2", "USART6"],
] as const;

/** ST's files list some of RCC's fields bit by bit: PLLM0, PLLM1 and so on. */
function joinNumberedBits(peripheral: SvdPeripheral) {
  for (const { fields } of [peripheral.registers.PLLCFGR, peripheral.registers.CFGR]) {
    for (const [name, { mask }] of Object.entries(fields)) {
      const whole = /^(PLL[MNPQ]|SWS?)\d$/.exec(name)?.[1];
      if (whole) fields[whole] = { mask: (fields[whole]?.mask ?? 0) + mask, values: {} };
    }
  }
}

for (const part of ["STM32F401", "STM32F405", "STM32F411"]) {
  testWithShared(test)(`the register maps agree with the SVD of the ${part}`, () => {
    const { peripherals, interrupts } = loadSvd(part);
    joinNumberedBits(peripherals.RCC);
    const mismatches = MAPS.flatMap(([map, ...names]) =>
      names.flatMap((name) =>
        registerMismatches(map, peripherals[name]).map((m) => `${name} ${m}`),
      ),
    );
    // The F405's file omits VOS, which we set on the F411 alone.
    assert.equal(
      mismatches,
      part === "STM32F405" ? ["PWR CR.VOS is 0xc000, but missing in the SVD"] : [],
    );

    for (const [name, value] of MAPS.flatMap(([map]) => Object.entries(map))) {
      if (name.endsWith("_BASE")) assert.is(value, peripherals[name.slice(0, -5)].base, name);
      if (name.endsWith("_IRQ")) assert.is(value, interrupts[name.slice(0, -4)], name);
    }
    [..."ABCDE"].forEach((letter, index) => {
      assert.is(gpio.GPIOA_BASE + index * gpio.GPIO_STRIDE, peripherals[`GPIO${letter}`].base);
      const { mask } = peripherals.RCC.registers.AHB1ENR.fields[`GPIO${letter}EN`];
      assert.is(rcc.AHB1ENR.GPIOAEN << index, mask);
    });
    for (let line = 0; line < 16; line++) {
      const name = line < 5 ? `EXTI${line}` : line < 10 ? "EXTI9_5" : "EXTI15_10";
      assert.is(exti.extiIrq(line), interrupts[name]);
      const { offset, fields } = peripherals.SYSCFG.registers[`EXTICR${1 + (line >> 2)}`];
      assert.equal(
        [offset, fields[`EXTI${line}`].mask],
        [syscfg.EXTICR1.offset + (line & ~3), 0xf << ((line & 3) * 4)],
      );
    }
  });
}

test("the PLL's fields spell its reset value", () => {
  const { PLLM, PLLN, PLLQ } = rcc.PLLCFGR;
  assert.equal(
    [0x24003010 & PLLM, (0x24003010 & PLLN) >> 6, (0x24003010 & PLLQ) >> 24],
    [16, 192, 4],
  );
});

test.run();
