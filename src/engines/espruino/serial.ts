// What the two chips' UARTs share in their dealings with the engine.

import { engine, type EngineSerial } from "./engine.ts";

/** Makes the engine let go of a UART, on which its console may have been. */
export function takeFromEngine(serial: EngineSerial): void {
  // Unforced, it would move back when USB is unplugged.
  engine.E.setConsole(engine.USB ?? null, { force: true });
  serial.flush();
  serial.unsetup();
}

/**
 * Passes on what the engine receives. A script cannot keep up with a UART's register, so a reader
 * that lives on the event loop is better served by the engine's own C and its queue.
 */
export function receiveFromEngine(
  serial: EngineSerial,
  accept: (byte: number) => void,
  notify: () => void,
): void {
  serial.on("data", (bytes) => {
    engine.E.toUint8Array(bytes).forEach(accept);
    notify();
  });
}
