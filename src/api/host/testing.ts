export { Bme280Part } from "../../emulator/parts/bme280.ts";
export {
  NackingPart,
  RivalController,
  StretchingPart,
  StuckSdaPart,
} from "../../emulator/parts/faulty.ts";
export type { I2cPart } from "../../emulator/parts/i2c-part.ts";
export { MemoryPart, type MemoryPartOptions } from "../../emulator/parts/memory.ts";
export { SpiEchoPart, type SpiPart } from "../../emulator/parts/spi-part.ts";
export { Ssd1306Part, type Ssd1306PartOptions } from "../../emulator/parts/ssd1306.ts";
export { Tmp102Part } from "../../emulator/parts/tmp102.ts";
export { Ws2812Part } from "../../emulator/parts/ws2812.ts";
export type { PartView, WiredPart } from "../../emulator/parts/wired-part.ts";
export type { PartSpec } from "../../formats/parts.ts";
export { CapturedLogs, type CapturedLog } from "../../testing/captured-logs.ts";
export { attachContractParts } from "../../testing/contract-parts.ts";
export { DigitalInOutMock, type LineEvent } from "../../testing/digital-in-out-mock.ts";
export { FakeClock, type RegisterModel } from "../../testing/fake-clock.ts";
export {
  MockAnalogInput,
  MockTemperatureSensor,
  type MockAnalogOptions,
} from "../../testing/mock-analog-input.ts";
export { MockLedStrip } from "../../testing/mock-led-strip.ts";
export { MockPwmOutput, type MockPwmOptions } from "../../testing/mock-pwm-output.ts";
export { MockSpiBus, type MockSpiLines } from "../../testing/mock-spi-bus.ts";
export { useMockBoard, type MockBoard } from "../../testing/mock-board.ts";
export { MockI2cBus } from "../../testing/mock-i2c-bus.ts";
export {
  MockInitiator,
  probeTransaction,
  readTransaction,
  writeTransaction,
  type Transaction,
} from "../../testing/mock-initiator.ts";
export { MockLine, type MockLineOptions } from "../../testing/mock-line.ts";
export {
  MockMessageInitiator,
  type MessageTransaction,
} from "../../testing/mock-message-initiator.ts";
export { MockStore, PowerCut } from "../../testing/mock-store.ts";
export { MockSysIo, MockUart, type MockUartOptions } from "../../testing/mock-uart.ts";
export { MockWatchdog } from "../../testing/mock-watchdog.ts";
export {
  SpyInitiator,
  type SpiedTransfer,
  type TransferResponder,
} from "../../testing/spy-initiator.ts";
export { Violation } from "../../emulator/machine.ts";
export { PicoHardware } from "../../emulator/rp2040/pico-hardware.ts";
export {
  EmulatedBoard,
  type BoardEvent,
  type BootOptions,
  type BuildAndBootOptions,
  type Firmware,
  type LogPattern,
} from "../../testing/emulated-board.ts";
