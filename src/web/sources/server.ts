// The device of the `purslane` command that serves the page.
import { parseDatabase } from "../../formats/tokens/parse-database.ts";
import type { BoardCommand, PageMessage } from "../../host/web/protocol.ts";
import type { Session } from "../model/session.ts";

export class ServerSource {
  private readonly socket: WebSocket;

  constructor(private readonly session: Session) {
    const address = new URL("socket", location.href);
    address.protocol = "ws:";
    this.socket = new WebSocket(address);
    this.socket.binaryType = "arraybuffer";
    session.setStatus({ phase: "busy", text: "Connecting" });
    this.socket.onmessage = ({ data }: MessageEvent<string | ArrayBuffer>): void => {
      if (typeof data === "string") this.take(JSON.parse(data) as PageMessage);
      else session.push(new Uint8Array(data));
    };
    this.socket.onclose = (): void => {
      session.write = undefined;
      session.endCalls("the command has ended");
      session.setStatus({ phase: "idle", text: "The command has ended" });
    };
  }

  command(command: BoardCommand): void {
    if (this.socket.readyState === WebSocket.OPEN) this.socket.send(JSON.stringify(command));
  }

  private take(message: PageMessage): void {
    const { session } = this;
    switch (message.type) {
      case "tokens":
        session.setDecoding({ ...message, database: parseDatabase(message.csv) });
        break;
      case "record":
        session.report(message.record);
        break;
      case "break":
        session.endStream({ discardPartial: true });
        if (message.lostBytes > 0) {
          session.note(`${message.lostBytes} bytes came before this page could take them`);
        }
        break;
      case "device":
        session.title = message.title;
        session.setServices(message.services);
        break;
      case "status": {
        const hasDevice = ["live", "paused"].includes(message.status.phase);
        session.write = hasDevice ? async (bytes) => this.socket.send(bytes.slice()) : undefined;
        if (!hasDevice) session.endCalls("the device has stopped");
        session.status = message.status;
        break;
      }
      case "board":
        session.board = message.board;
        session.timeline.setDeviceTime(message.board.timeUs);
    }
    session.changed();
  }
}
