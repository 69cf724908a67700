// A board on Web Serial, followed when it is unplugged and comes back.
import { messageOf } from "../../base/errors.ts";
import type { Session } from "../model/session.ts";

/** The browser's default of 255 bytes overflows while the page draws. */
const BUFFER_BYTES = 1024 * 1024;
const PORT_NAME = "the serial port";

function identity(port: SerialPort): string {
  const { usbVendorId, usbProductId } = port.getInfo();
  return `${usbVendorId}:${usbProductId}`;
}

export class SerialConnection {
  private reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  private reading: Promise<void> | undefined;
  private isClosed = false;
  private readonly identity: string;

  constructor(
    private readonly session: Session,
    port: SerialPort,
    private readonly baudRate: number,
  ) {
    this.identity = identity(port);
  }

  async open(port: SerialPort): Promise<void> {
    await port.open({ baudRate: this.baudRate, bufferSize: BUFFER_BYTES });
    navigator.serial?.addEventListener("connect", this.onPlugged);
    this.reading = this.read(port).finally(() => (this.reading = undefined));
  }

  async close(): Promise<void> {
    this.isClosed = true;
    navigator.serial?.removeEventListener("connect", this.onPlugged);
    await this.reader?.cancel().catch(() => {});
    await this.reading;
    this.session.setStatus({ phase: "idle", text: "Not connected" });
  }

  private readonly onPlugged = ({ target }: Event): void => {
    const port = target as SerialPort;
    if (this.reading || identity(port) !== this.identity) return;
    this.open(port).catch((error: unknown) => this.session.note(messageOf(error)));
  };

  private async read(port: SerialPort): Promise<void> {
    const { session } = this;
    const writer = port.writable?.getWriter();
    session.write = writer && ((bytes): Promise<void> => writer.write(bytes));
    session.report({ event: "connected", port: PORT_NAME });
    session.setStatus({ phase: "live", text: `Connected at ${this.baudRate} baud` });

    // After a framing error or an overrun the port has a new stream; once it is lost, none.
    for (let stream; !this.isClosed && port.readable && port.readable !== stream;) {
      stream = port.readable;
      await this.drain(stream);
    }

    session.write = undefined;
    session.endCalls("the port has closed");
    session.endStream({ discardPartial: this.isClosed });
    writer?.releaseLock();
    await port.close().catch(() => {}); // An unplugged port is closed already.
    if (this.isClosed) return;
    session.report({ event: "disconnected", port: PORT_NAME });
    session.setStatus({ phase: "busy", text: "Waiting for the board" });
  }

  private async drain(stream: ReadableStream<Uint8Array>): Promise<void> {
    const reader = (this.reader = stream.getReader());
    try {
      for (let chunk; !(chunk = await reader.read()).done;) this.session.push(chunk.value);
    } catch (error) {
      this.session.note(`${PORT_NAME}: ${messageOf(error)}`);
    } finally {
      reader.releaseLock();
    }
  }
}
