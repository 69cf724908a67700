export {
  InterruptTrigger,
  Polarity,
  Pull,
  State,
  type DigitalIn,
  type DigitalInInterrupt,
  type DigitalInOut,
  type DigitalInOutInterrupt,
  type DigitalInterrupt,
  type DigitalIoOptional,
  type DigitalOut,
  type DigitalOutInterrupt,
  type EdgeHandler,
  type LineOptions,
} from "../../io/digital-io/digital-io.ts";
export {
  inInterrupt,
  type InInterruptOptions,
  type NativeEdgeHandler,
} from "../../io/digital-io/in-interrupt.ts";
