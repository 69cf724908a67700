export { SpiDevice, type SpiConfig } from "../../io/spi/device.ts";
export { SpiInitiator, type SpiMode } from "../../io/spi/initiator.ts";
