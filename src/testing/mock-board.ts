import type { Board } from "../boards/board.ts";
import { installBoard } from "../boards/current.ts";
import { LOG_QUEUE_BYTES } from "../core/settings.ts";
import { Status } from "../core/status.ts";
import type { Link } from "../base/link.ts";
import { CONSOLE_RECEIVE_BYTES } from "../io/console.ts";
import { State } from "../io/digital-io/digital-io.ts";
import { releaseAllPins } from "../io/pin-claims.ts";
import { installStore } from "../io/storage/current.ts";
import { UartSysIo, type SysIo } from "../io/sys-io.ts";
import { CapturedLogs } from "./captured-logs.ts";
import { FakeClock } from "./fake-clock.ts";
import { MockI2cBus } from "./mock-i2c-bus.ts";
import { MockLine } from "./mock-line.ts";
import { linkTo } from "./mock-link.ts";
import { MockStore } from "./mock-store.ts";
import { MockUart } from "./mock-uart.ts";
import { MockWatchdog } from "./mock-watchdog.ts";

const BUTTON_DEBOUNCE_MS = 20;
const PRESS_MS = 50;

let inUse: MockBoard | undefined;
let onBoardUse: (() => void) | undefined;

/** A board of mocks, with its clock and its logs. */
export class MockBoard implements Board {
  readonly name = "mock";
  readonly clock = new FakeClock();
  readonly logs = new CapturedLogs();
  readonly led = new MockLine({ provides: ["output"] });
  readonly button = new MockLine({
    provides: ["input", "interrupt"],
    debounceMs: BUTTON_DEBOUNCE_MS,
  });
  readonly uart = new MockUart({
    receiveBufferBytes: CONSOLE_RECEIVE_BYTES,
    transmitBufferBytes: LOG_QUEUE_BYTES,
  });
  readonly sysIo: SysIo = new UartSysIo(this.uart);
  readonly i2c = new MockI2cBus(this.clock);
  readonly watchdog = new MockWatchdog();
  /** What `purslane/storage` is meanwhile. */
  readonly store = new MockStore();
  /** Each time that the firmware asked to leave. */
  readonly reboots: ("reset" | "bootloader")[] = [];

  /**
   * Waits until an `import()` of the program has run to its end or to its first wait. Awaiting the
   * import itself would never end if the program's top level awaits the device's time.
   */
  async start(program: Promise<unknown>): Promise<void> {
    const hasBegun = new Promise<void>((resolve) => (onBoardUse = this.clock.onTimer = resolve));
    let isStarting = true;
    const ended = new Promise<void>((resolve, reject) => {
      void program.then(
        () => resolve(),
        (error: unknown) => {
          // Later, it is an unhandled rejection, as it is on a board.
          if (!isStarting) throw error;
          reject(error);
        },
      );
    });
    try {
      await Promise.race([ended, hasBegun]);
      await Promise.race([ended, this.clock.advance(0)]);
    } finally {
      isStarting = false;
      onBoardUse = this.clock.onTimer = undefined;
    }
  }

  /** The console, for an RPC client. It takes all that the UART sends until it is closed. */
  link(): Link {
    return linkTo(this.uart, this.clock);
  }

  /** Holds the button for `ms`, lets go, and waits as long again. */
  async pressButton(ms = PRESS_MS): Promise<void> {
    this.button.drive(State.Active);
    await this.clock.advance(ms);
    this.button.drive(State.Inactive);
    await this.clock.advance(ms);
  }

  /** Takes the board away, and gives back the real timers. */
  restore(): void {
    if (inUse !== this) return;
    inUse = undefined;
    installBoard(undefined);
    installStore(undefined);
    this.logs.restore();
    this.clock.restore();
  }
}

/** Puts a new `MockBoard` behind `purslane/board`, with any of its parts replaced by your own. */
export function useMockBoard(replacements: Partial<Board> = {}): MockBoard {
  inUse?.restore();
  releaseAllPins();
  const mock = (inUse = new MockBoard());
  void mock.uart.enable();
  const board = { ...mock, ...replacements };
  installStore(mock.store);
  installBoard({
    get board() {
      onBoardUse?.();
      return board;
    },
    consoleUart: mock.uart,
    startChip: () => {},
    resetChip: () => void mock.reboots.push("reset"),
    rebootToBootloader: () => {
      mock.reboots.push("bootloader");
      return Status.Ok;
    },
  });
  return mock;
}
