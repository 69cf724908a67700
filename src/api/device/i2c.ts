export { Address } from "../../io/i2c/address.ts";
export { Device } from "../../io/i2c/device.ts";
export type { I2cOptions } from "../../io/i2c/i2c-controller.ts";
export { I2cFailure, Initiator, type InitiatorFeatures } from "../../io/i2c/initiator.ts";
export { Message } from "../../io/i2c/message.ts";
export {
  RegisterDevice,
  type ByteOrder,
  type RegisterLayout,
} from "../../io/i2c/register-device.ts";
