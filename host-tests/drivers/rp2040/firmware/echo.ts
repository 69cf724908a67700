import { log } from "../../../../src/api/device/log.ts";
import { uart1, type Rp2040Uart } from "../../../../src/api/device/rp2040.ts";
import { statusName } from "../../../../src/api/device/status.ts";
import { collectGarbage } from "../../../../src/engines/shared/system.ts";

class Echo {
  constructor(private readonly uart: Rp2040Uart) {}

  /** @native */
  handleInterrupt(): void {
    const uart = this.uart;
    uart.handleInterrupt();
    while (uart.receiveQueue.size() > 0 && uart.transmitQueue.free() > 0) {
      uart.transmitQueue.push(uart.receiveQueue.shift());
    }
    uart.startTransmit();
  }
}

const uart = uart1({ tx: 8, rx: 9, baudRate: 921600 });
let collections = 0;
let litter: Uint8Array[] = [];

/** Each collection has live and dead arrays to compact. */
function collect(): void {
  litter = litter.slice(-5);
  for (let i = 0; i < 10; i++) litter.push(new Uint8Array(100 + i));
  collectGarbage();
  collections++;
}

export function receiveWhileCollecting(echoes: boolean): void {
  if (echoes) uart.routeInterrupt(new Echo(uart));
  setInterval(collect, 10);
  log.info("receiving: %s", statusName(uart.enable()));
}

export function reportReception(): void {
  const { lostBytes, overruns, framingErrors } = uart.counters();
  log.info(
    "kept %u, lost %u, errors %u, collections %u",
    uart.conservativeReadAvailable(),
    lostBytes,
    overruns + framingErrors,
    collections,
  );
}
