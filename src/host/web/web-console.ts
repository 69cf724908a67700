// The command's end of the web console: it relays a device's bytes, and each page decodes them.
import type { WebSocket } from "ws";
import { messageOf } from "../../base/errors.ts";
import { warn } from "../../base/terminal.ts";
import type { ClientDefinition } from "../../core/rpc/definition.ts";
import type { MonitorRecord } from "../../formats/records.ts";
import { formatCsv } from "../../formats/tokens/csv.ts";
import type { Decoding, MonitorTap } from "../monitor/monitor.ts";
import { loadServices, protosOfBuild } from "../rpc/catalog.ts";
import { Backlog, toItem, type Item } from "./backlog.ts";
import type { BoardCommand, PageMessage, StateMessage, Status } from "./protocol.ts";
import { servePage, type PageServer } from "./server.ts";

/** Bytes are sent once a frame of the screen, however small the port's chunks are. */
const BATCH_MS = 16;
/** A page that is this far behind loses bytes, and is told how many. */
const MAX_UNSENT_BYTES = 16 * 1024 * 1024;

/** What pages can act on. */
export interface Device {
  write(bytes: Uint8Array): void | Promise<void>;
  command?(command: BoardCommand): void;
}

export class WebConsole implements MonitorTap {
  /** Undefined between builds, and for a capture. */
  device: Device | undefined;

  private server: PageServer | undefined;
  private readonly backlog = new Backlog();
  private readonly states = new Map<StateMessage["type"], string>();
  /** Each with the bytes that it has lost and not yet been told of. */
  private readonly pages = new Map<WebSocket, number>();
  private batch: Uint8Array[] = [];
  private batchTimer: NodeJS.Timeout | undefined;

  /** Starts serving, and prints the address. */
  static async open(port = 0): Promise<WebConsole> {
    const web = new WebConsole();
    web.server = await servePage(port, (socket) => web.welcome(socket));
    warn(`the console is at ${web.server.url}`);
    return web;
  }

  get hasPages(): boolean {
    return this.pages.size > 0;
  }

  /** Names the device, and offers the services of the build in `outDir`. */
  describe(title: string, outDir: string): void {
    let services: ClientDefinition[] = [];
    try {
      services = loadServices(protosOfBuild(outDir));
    } catch (error) {
      warn(`the console offers only the built-in services: ${messageOf(error)}`);
    }
    this.show({ type: "device", title, services });
  }

  setStatus(status: Status): void {
    this.show({ type: "status", status });
  }

  show(message: StateMessage): void {
    const item = toItem(message);
    if (this.states.get(message.type) === item) return;
    this.states.set(message.type, item);
    this.flush();
    this.broadcast(item);
  }

  setDecoding({ detokenizer, debugInfo, metadata }: Decoding): void {
    const { database, prefix } = detokenizer;
    this.append({ type: "tokens", csv: formatCsv(database), prefix, debugInfo, metadata });
  }

  push(bytes: Uint8Array): void {
    this.batch.push(Uint8Array.from(bytes));
    this.batchTimer ??= setTimeout(() => this.flush(), BATCH_MS);
  }

  report(record: MonitorRecord): void {
    this.append({ type: "record", record });
  }

  end(): void {
    this.append({ type: "break", lostBytes: 0 });
  }

  async close(): Promise<void> {
    this.flush();
    await this.server?.close();
  }

  private append(message: PageMessage): void {
    this.flush();
    const item = toItem(message);
    this.backlog.add(item, message.type === "tokens");
    this.broadcast(item);
  }

  private flush(): void {
    clearTimeout(this.batchTimer);
    this.batchTimer = undefined;
    if (this.batch.length === 0) return;
    const bytes = Buffer.concat(this.batch);
    this.batch = [];
    this.backlog.add(bytes);
    this.broadcast(bytes);
  }

  private broadcast(item: Item): void {
    for (const [page, lostBytes] of this.pages) {
      if (page.bufferedAmount > 2 * MAX_UNSENT_BYTES) {
        page.terminate();
      } else if (typeof item !== "string" && page.bufferedAmount > MAX_UNSENT_BYTES) {
        this.pages.set(page, lostBytes + item.length);
      } else {
        if (lostBytes > 0) page.send(toItem({ type: "break", lostBytes }));
        this.pages.set(page, 0);
        page.send(item);
      }
    }
  }

  private welcome(page: WebSocket): void {
    this.flush();
    for (const item of [...this.backlog, ...this.states.values()]) page.send(item);
    this.pages.set(page, 0);
    page.on("close", () => this.pages.delete(page));
    page.on("error", (error) => warn(`a page of the console was cut off: ${error.message}`));
    page.on("message", (data: Buffer, isBinary) => void this.obey(data, isBinary));
  }

  private async obey(data: Buffer, isBinary: boolean): Promise<void> {
    try {
      if (isBinary) await this.device?.write(data);
      else this.device?.command?.(JSON.parse(data.toString()) as BoardCommand);
    } catch (error) {
      warn(`a request from the console failed: ${messageOf(error)}`);
    }
  }
}
