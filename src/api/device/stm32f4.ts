export { adcInput, temperatureSensor } from "../../drivers/stm32f4/adc.ts";
export {
  digitalIn,
  digitalInInterrupt,
  digitalInOut,
  digitalInOutInterrupt,
  digitalInterrupt,
  digitalOut,
  digitalOutInterrupt,
} from "../../drivers/stm32f4/gpio.ts";
export type { Pin } from "../../drivers/stm32f4/pins.ts";
export { i2c1, i2c2, i2c3, usart1, usart2, usart6 } from "../../drivers/stm32f4/ports.ts";
export { pwmOutput } from "../../drivers/stm32f4/pwm.ts";
export { busHz } from "../../drivers/stm32f4/rcc.ts";
export { spi1, spi2, spi3 } from "../../drivers/stm32f4/spi.ts";
export type { Stm32Usart } from "../../drivers/stm32f4/usart.ts";
