export { LineReader, type LineReaderOptions } from "../../io/uart/line-reader.ts";
export { readUntilIdle } from "../../io/uart/buffered-uart.ts";
export {
  Parity,
  type Uart,
  type UartBlocking,
  type UartCounters,
  type UartNonBlocking,
  type UartOptions,
} from "../../io/uart/uart.ts";
