import type { DigitalInInterrupt, DigitalOut } from "../io/digital-io/digital-io.ts";
import type { Initiator } from "../io/i2c/initiator.ts";
import type { SysIo } from "../io/sys-io.ts";
import type { Uart } from "../io/uart/uart.ts";
import type { Watchdog } from "../io/watchdog.ts";

/** What every board offers. Only `uart` is enabled when the application starts. */
export interface Board {
  readonly name: string;
  /** Active is lit. */
  readonly led: DigitalOut;
  /** Active is pressed. It is debounced. */
  readonly button: DigitalInInterrupt;
  /** The console, which carries the logs too. */
  readonly uart: Uart;
  /** Over `uart`. */
  readonly sysIo: SysIo;
  readonly i2c: Initiator;
  readonly watchdog: Watchdog;
}
