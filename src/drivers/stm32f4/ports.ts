// The USARTs and I2C blocks that the F401, F405 and F411 share, with the pins that serve on all three.

import { Stm32I2c, type Stm32I2cOptions } from "./i2c.ts";
import {
  I2C1_BASE,
  I2C1_EV_IRQ,
  I2C2_BASE,
  I2C2_EV_IRQ,
  I2C3_BASE,
  I2C3_EV_IRQ,
} from "./registers/i2c.ts";
import { APB1ENR, APB2ENR } from "./registers/rcc.ts";
import {
  USART1_BASE,
  USART1_IRQ,
  USART2_BASE,
  USART2_IRQ,
  USART6_BASE,
  USART6_IRQ,
} from "./registers/usart.ts";
import { Stm32Usart, type Stm32UsartOptions } from "./usart.ts";

/** @claims USART1 */
export function usart1(
  options: Stm32UsartOptions<"PA9" | "PB6", "PA10" | "PB7", "PA11", "PA12">,
): Stm32Usart {
  return new Stm32Usart(
    {
      name: "USART1",
      base: USART1_BASE,
      irq: USART1_IRQ,
      bus: 2,
      clockBit: APB2ENR.USART1EN,
      alternate: 7,
      choices: ["PA9 PB6", "PA10 PB7", "PA11", "PA12"],
    },
    options,
  );
}

/** @claims USART2 */
export function usart2(
  options: Stm32UsartOptions<"PA2" | "PD5", "PA3" | "PD6", "PA0" | "PD3", "PA1" | "PD4">,
): Stm32Usart {
  return new Stm32Usart(
    {
      name: "USART2",
      base: USART2_BASE,
      irq: USART2_IRQ,
      bus: 1,
      clockBit: APB1ENR.USART2EN,
      alternate: 7,
      choices: ["PA2 PD5", "PA3 PD6", "PA0 PD3", "PA1 PD4"],
    },
    options,
  );
}

/** @claims USART6 */
export function usart6(options: Stm32UsartOptions<"PC6", "PC7", never, never>): Stm32Usart {
  return new Stm32Usart(
    {
      name: "USART6",
      base: USART6_BASE,
      irq: USART6_IRQ,
      bus: 2,
      clockBit: APB2ENR.USART6EN,
      alternate: 8,
      choices: ["PC6", "PC7", "", ""],
    },
    options,
  );
}

/** @claims I2C1 */
export function i2c1(options: Stm32I2cOptions<"PB6" | "PB8", "PB7" | "PB9">): Stm32I2c {
  return new Stm32I2c(
    {
      name: "I2C1",
      base: I2C1_BASE,
      eventIrq: I2C1_EV_IRQ,
      clockBit: APB1ENR.I2C1EN,
      scl: "PB6 PB8",
      sda: "PB7 PB9",
    },
    options,
  );
}

/** @claims I2C2 */
export function i2c2(options: Stm32I2cOptions<"PB10", "PB11">): Stm32I2c {
  return new Stm32I2c(
    {
      name: "I2C2",
      base: I2C2_BASE,
      eventIrq: I2C2_EV_IRQ,
      clockBit: APB1ENR.I2C2EN,
      scl: "PB10",
      sda: "PB11",
    },
    options,
  );
}

/** @claims I2C3 */
export function i2c3(options: Stm32I2cOptions<"PA8", "PC9">): Stm32I2c {
  return new Stm32I2c(
    {
      name: "I2C3",
      base: I2C3_BASE,
      eventIrq: I2C3_EV_IRQ,
      clockBit: APB1ENR.I2C3EN,
      scl: "PA8",
      sda: "PC9",
    },
    options,
  );
}
