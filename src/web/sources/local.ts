// The static page's devices: a board on Web Serial, or a capture.
import { messageOf } from "../../base/errors.ts";
import { asUtf8 } from "../../host/monitor/as-utf8.ts";
import { LogRequest } from "../../host/rpc/log-request.ts";
import type { Session } from "../model/session.ts";
import { ProjectFiles } from "./project-files.ts";
import { SerialConnection } from "./serial.ts";

/** How long a capture is decoded before the page gets a turn. */
const TURN_MS = 30;

async function* chunksOf(blob: Blob): AsyncGenerator<Uint8Array> {
  const reader = blob.stream().getReader();
  for (let chunk; !(chunk = await reader.read()).done;) yield chunk.value;
}

export class LocalSource {
  readonly files = new ProjectFiles();
  /** What went wrong with the last thing that the user asked for. */
  problem: string | undefined;
  /** Each log frame begins with pw_log_tokenized's metadata word. */
  metadata = false;
  /** Ask for logs with pw.log.Logs.Listen. */
  rpcLogs = false;
  serial: SerialConnection | undefined;

  private capture: File | undefined;
  private replaying = new AbortController();
  private logRequest: LogRequest | undefined;

  constructor(private readonly session: Session) {
    session.logPackets.add((packet) => this.logRequest?.notice(packet));
  }

  async addFiles(files: readonly File[]): Promise<void> {
    this.problem = (await this.files.add(files)).join("\n") || undefined;
    this.session.setServices(this.files.services);
    await this.decodeAgain();
  }

  async setMetadata(metadata: boolean): Promise<void> {
    this.metadata = metadata;
    await this.decodeAgain();
  }

  async setRpcLogs(rpcLogs: boolean): Promise<void> {
    this.rpcLogs = rpcLogs;
    await this.requestLogs(rpcLogs && this.serial !== undefined);
  }

  async connect(baudRate: number): Promise<void> {
    const { session } = this;
    this.problem = undefined;
    try {
      if (!navigator.serial) throw new Error("this browser has no Web Serial; use Chrome or Edge");
      const port = await navigator.serial.requestPort();
      const serial = new SerialConnection(session, port, baudRate);
      this.replaying.abort();
      if (this.capture) session.restart({ isLive: true });
      this.capture = undefined;
      session.title = "";
      await serial.open(port);
      this.serial = serial;
      await this.requestLogs(this.rpcLogs);
    } catch (error) {
      const wasDismissed = error instanceof DOMException && error.name === "NotFoundError";
      if (!wasDismissed) this.problem = `Cannot open the port: ${messageOf(error)}`;
    }
    session.changed();
  }

  async disconnect(): Promise<void> {
    await this.requestLogs(false);
    await this.serial?.close();
    this.serial = undefined;
    this.session.changed();
  }

  async openCapture(file: File): Promise<void> {
    await this.disconnect();
    this.problem = undefined;
    this.capture = file;
    await this.replay(file);
  }

  private async requestLogs(wanted: boolean): Promise<void> {
    const { session, logRequest } = this;
    this.logRequest = undefined;
    await logRequest?.close();
    if (wanted) this.logRequest = new LogRequest(session.link, (text) => session.note(text));
    session.changed();
  }

  /** What came before its database did is worth reading too. */
  private async decodeAgain(): Promise<void> {
    const { session, files, metadata } = this;
    session.setDecoding({ database: files.database, debugInfo: files.debugInfo, metadata });
    if (this.capture) return this.replay(this.capture);
    const chunks = session.capture.chunks();
    session.restart({ isLive: true });
    for (const chunk of chunks) session.push(chunk);
  }

  private async replay(file: File): Promise<void> {
    const { session } = this;
    this.replaying.abort();
    const { signal } = (this.replaying = new AbortController());
    session.restart({ isLive: false });
    session.title = file.name;
    session.setStatus({ phase: "busy", text: "Reading" });
    try {
      let turnMs = performance.now();
      for await (const chunk of asUtf8(chunksOf(file))) {
        if (performance.now() - turnMs > TURN_MS) {
          await new Promise((resolve) => setTimeout(resolve));
          turnMs = performance.now();
        }
        if (signal.aborted) return;
        session.push(chunk);
      }
      if (signal.aborted) return;
      session.endStream({ discardPartial: false });
    } catch (error) {
      this.problem = `${file.name}: ${messageOf(error)}`;
    }
    session.setStatus({ phase: "idle", text: "Capture" });
  }
}
