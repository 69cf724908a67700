export {
  digitalIn,
  digitalInInterrupt,
  digitalInOut,
  digitalInterrupt,
  digitalOut,
  type Ecma419LineOptions,
} from "../../drivers/ecma419/digital-io.ts";
export { Ecma419I2c, type Ecma419I2cOptions } from "../../drivers/ecma419/i2c.ts";
export { Ecma419Uart, type Ecma419UartOptions } from "../../drivers/ecma419/uart.ts";
