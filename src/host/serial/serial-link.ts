// A Link over one opening of a serial port.
import { isatty } from "node:tty";
import type { SerialPort } from "serialport";
import { Listeners } from "../../base/listeners.ts";
import { messageOf, UserError } from "../../base/errors.ts";
import type { Link } from "../../base/link.ts";
import { explainOpenFailure } from "./port-errors.ts";
import { loadSerialport } from "./ports.ts";

export const DEFAULT_BAUD_RATE = 115200;

const BITS_PER_BYTE = 10;
const WRITE_GRACE_MS = 10_000;
const HANGUP_CHECK_MS = 250;
const POLL_READABLE = 1;
const POLL_WRITABLE = 2;

export interface SerialLink extends Link {
  readonly path: string;
  /** Resolves when the port goes away or is closed. */
  readonly closed: Promise<void>;
}

/** Works around two faults of serialport 13 on Linux and macOS. */
function guardUnixPort(port: SerialPort): void {
  const binding = port.port;
  if (!binding || !("poller" in binding)) return;

  // Waiting to read cancels a wait to write, and the reverse, which can stall a long write.
  const { poller } = binding;
  const poll = poller.poll.bind(poller);
  poller.poll = (events = 0): void => {
    const reading = poller.listenerCount("readable") > 0 ? POLL_READABLE : 0;
    const writing = poller.listenerCount("writable") > 0 ? POLL_WRITABLE : 0;
    poll(events | reading | writing);
  };

  // A port that hangs up between two reads then reads as empty, which is retried for ever.
  const check = setInterval(() => {
    if (port.isOpen && binding.fd !== null && !isatty(binding.fd)) port.close();
  }, HANGUP_CHECK_MS);
  port.once("close", () => clearInterval(check));
}

export async function openSerial(path: string, baudRate = DEFAULT_BAUD_RATE): Promise<SerialLink> {
  const { SerialPort } = await loadSerialport();
  const port = new SerialPort({ path, baudRate, autoOpen: false });
  try {
    await new Promise<void>((resolve, reject) => port.open((e) => (e ? reject(e) : resolve())));
  } catch (error) {
    throw explainOpenFailure(path, messageOf(error));
  }
  guardUnixPort(port);

  const closed = new Promise<void>((resolve) => {
    port.once("close", () => resolve());
    // Only a failed write or close is reported here, and either ends the connection.
    port.on("error", () => (port.isOpen ? port.close() : resolve()));
  });
  const listeners = new Listeners<Uint8Array>();
  port.on("data", (bytes: Buffer) => listeners.emit(bytes));

  const pendingWrites = new Set<(error: Error) => void>();
  const gone = (): UserError => new UserError(`${path} was disconnected`);
  void closed.then(() => pendingWrites.forEach((fail) => fail(gone())));

  function write(bytes: Uint8Array): Promise<void> {
    if (!port.isOpen) return Promise.reject(gone());
    const sendingMs = ((port.writableLength + bytes.length) * BITS_PER_BYTE * 1000) / baudRate;
    return new Promise((resolve, reject) => {
      const finish = (error?: Error): void => {
        clearTimeout(deadline);
        pendingWrites.delete(finish);
        if (error) reject(error);
        else resolve();
      };
      const deadline = setTimeout(
        () => finish(new UserError(`${path} is not taking data`)),
        sendingMs + WRITE_GRACE_MS,
      );
      pendingWrites.add(finish);
      port.write(Buffer.from(bytes), (error) => finish(error ? gone() : undefined));
    });
  }

  function close(): Promise<void> {
    if (port.isOpen) port.close();
    return closed;
  }

  return { path, closed, write, close, onData: (listener) => listeners.add(listener) };
}
