export {
  adcSampler,
  type AdcSampler,
  type AdcSamplerOptions,
} from "../../drivers/rp2040/adc-sampler.ts";
export { adcInput, temperatureSensor } from "../../drivers/rp2040/adc.ts";
export {
  digitalIn,
  digitalInInterrupt,
  digitalInOut,
  digitalInOutInterrupt,
  digitalInterrupt,
  digitalOut,
  digitalOutInterrupt,
} from "../../drivers/rp2040/digital-io.ts";
export { DmaBuffer } from "../../drivers/rp2040/dma.ts";
export { peripheralClockHz, systemClockHz } from "../../drivers/rp2040/frequencies.ts";
export { i2c0, i2c1 } from "../../drivers/rp2040/i2c.ts";
export type { GpioPin } from "../../drivers/rp2040/pins.ts";
export { pwmOutput } from "../../drivers/rp2040/pwm.ts";
export { spi0, spi1 } from "../../drivers/rp2040/spi.ts";
export { uart0, uart1, type Rp2040Uart } from "../../drivers/rp2040/uart.ts";
export { usbSerial, type UsbSerial } from "../../drivers/rp2040/usb/serial.ts";
export { ws2812 } from "../../drivers/rp2040/ws2812.ts";
