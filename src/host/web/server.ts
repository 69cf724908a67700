// Serves the page and its socket. The socket commands a device, so nothing else on this machine,
// and no site in the user's browser, may reach it.
import { randomBytes, timingSafeEqual } from "node:crypto";
import { once } from "node:events";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { WebSocketServer, type WebSocket } from "ws";
import { messageOf, UserError } from "../../base/errors.ts";
import { bundlePage, INDEX } from "./page.ts";

const LOOPBACK = "127.0.0.1";
const MAX_MESSAGE_BYTES = 1024 * 1024;
const MAX_PAGES = 16;
/** How long a page gets to take its last messages. */
const CLOSE_MS = 1000;

const HEADERS = {
  "Cache-Control": "no-store",
  "Content-Security-Policy": "frame-ancestors 'none'",
  "Cross-Origin-Resource-Policy": "same-origin",
  // The address holds the secret.
  "Referrer-Policy": "no-referrer",
  "X-Content-Type-Options": "nosniff",
};

export interface PageServer {
  readonly url: string;
  close(): Promise<void>;
}

/** The path after the secret, if the request may be answered. */
function admit({ headers, url = "" }: IncomingMessage, base: string): string | undefined {
  const { host = "", origin } = headers;
  // Another name is a site that has pointed its DNS here. A forwarded port may have any number.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(host)) return undefined;
  if (origin !== undefined && origin !== `http://${host}`) return undefined;
  const given = Buffer.from(url.slice(0, base.length));
  const hasSecret = given.length === base.length && timingSafeEqual(given, Buffer.from(base));
  return hasSecret ? url.slice(base.length).split("?")[0] : undefined;
}

function reply(
  response: ServerResponse,
  status: number,
  type: string,
  body: Uint8Array | string,
): void {
  response.writeHead(status, { ...HEADERS, "Content-Type": `${type}; charset=utf-8` }).end(body);
}

/** @param port 0 takes a free one. */
export async function servePage(
  port: number,
  onPage: (socket: WebSocket) => void,
): Promise<PageServer> {
  const files = await bundlePage({ isServed: true });
  const base = `/${randomBytes(16).toString("hex")}/`;
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });

  const server = createServer((request, response) => {
    const path = admit(request, base);
    if (path === undefined) {
      return reply(response, 403, "text/plain", "Use the whole address that purslane printed.\n");
    }
    const file = files.get(path || INDEX);
    if (file) reply(response, 200, file.type, file.content);
    else reply(response, 404, "text/plain", "There is no such file.\n");
  });
  server.on("upgrade", (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    const isAllowed = admit(request, base) === "socket" && request.headers.origin !== undefined;
    if (isAllowed && sockets.clients.size < MAX_PAGES) {
      return sockets.handleUpgrade(request, socket, head, onPage);
    }
    const status = isAllowed ? "503 Too Many Pages" : "403 Forbidden";
    socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\n\r\n`, () => socket.destroy());
  });

  try {
    await once(server.listen(port, LOOPBACK), "listening");
  } catch (error) {
    throw new UserError(`cannot serve the console; try another --web-port: ${messageOf(error)}`);
  }
  return {
    url: `http://${LOOPBACK}:${(server.address() as AddressInfo).port}${base}`,
    async close() {
      const closed = once(server.close(), "close");
      server.closeAllConnections();
      for (const socket of sockets.clients) socket.close();
      const timer = setTimeout(() => sockets.clients.forEach((each) => each.terminate()), CLOSE_MS);
      await closed;
      clearTimeout(timer);
    },
  };
}
