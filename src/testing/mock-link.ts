import { Listeners } from "../base/listeners.ts";
import type { Link } from "../base/link.ts";
import type { FakeClock } from "./fake-clock.ts";
import type { MockUart } from "./mock-uart.ts";

/** The clock stops this often, so that it never skips over a host that is about to speak. */
const STEP_MS = 1;

/** The host's end of a mock UART. Bytes move while the clock runs, and wait for room. */
export function linkTo(uart: MockUart, clock: FakeClock): Link {
  const listeners = new Listeners<Uint8Array>();
  const unsent: Uint8Array[] = [];
  let isOpen = true;

  function step(): void {
    if (!isOpen) return;
    const [next] = unsent;
    if (next) {
      const room = uart.receiveQueue.free();
      if (next.length > room) unsent[0] = next.subarray(room);
      else unsent.shift();
      uart.receive(next.subarray(0, room));
    }
    const output = uart.takeSent();
    if (output.length > 0) listeners.emit(output);
    clock.after(STEP_MS, step);
  }

  clock.after(STEP_MS, step);
  return {
    async write(bytes) {
      if (!isOpen) throw new Error("The link to the mock board is closed");
      unsent.push(Uint8Array.from(bytes));
    },
    onData: (listener) => listeners.add(listener),
    close: async () => void (isOpen = false),
  };
}
