// A Link over TCP: to a serial server such as ser2net, to QEMU, or to Pigweed's simulated device.
import { once } from "node:events";
import { connect } from "node:net";
import { messageOf, UserError } from "../../base/errors.ts";
import { Listeners } from "../../base/listeners.ts";
import { NoSuchPortError } from "./port-errors.ts";
import type { SerialLink } from "./serial-link.ts";

export const TCP_SCHEME = "tcp://";

const CONNECT_MS = 10_000;
const WRITE_MS = 10_000;
/** A peer that has lost its power says nothing, so it is asked after this long. */
const KEEP_ALIVE_MS = 5000;
const LARGEST_PORT = 65535;

export const isTcpPort = (port: string): boolean => port.toLowerCase().startsWith(TCP_SCHEME);

/** Reads `host:port` or `[IPv6]:port`, with or without `tcp://`. A bare port is on this machine. */
export function parseTcpAddress(address: string): { host: string; port: number } {
  const form = /^(?:tcp:\/\/)?(?:(?:\[([\w:.%-]+)\]|([\w.-]*)):)?(\d+)\/?$/i;
  const [, ipv6, name, digits] = form.exec(address) ?? [];
  const port = Number(digits);
  if (port >= 1 && port <= LARGEST_PORT) return { host: ipv6 || name || "localhost", port };
  throw new UserError(`${JSON.stringify(address)} is not a TCP address such as localhost:33000`);
}

function explain(path: string, error: unknown): UserError {
  const { code } = error as NodeJS.ErrnoException;
  if (code === "ECONNREFUSED") return new NoSuchPortError(`nothing is listening at ${path}`);
  const cause =
    code === "ABORT_ERR" ? `no answer in ${CONNECT_MS / 1000} s` : messageOf(error) || code;
  return new UserError(`cannot connect to ${path}: ${cause}`);
}

/** @param signal gives up an attempt that is under way. */
export async function openTcp(
  host: string,
  port: number,
  signal?: AbortSignal,
): Promise<SerialLink> {
  const path = `${TCP_SCHEME}${host.includes(":") ? `[${host}]` : host}:${port}`;
  const socket = connect({
    host,
    port,
    noDelay: true,
    keepAlive: true,
    keepAliveInitialDelay: KEEP_ALIVE_MS,
  });
  // Any error also closes the socket, which is how it is reported.
  socket.on("error", () => {});
  const closed = new Promise<void>((resolve) => socket.once("close", () => resolve()));
  const patience = new AbortController();
  const giveUp = (): void => patience.abort();
  const deadline = setTimeout(giveUp, CONNECT_MS);
  signal?.addEventListener("abort", giveUp);
  try {
    await once(socket, "connect", { signal: patience.signal });
  } catch (error) {
    socket.destroy();
    throw explain(path, error);
  } finally {
    clearTimeout(deadline);
    signal?.removeEventListener("abort", giveUp);
  }

  const listeners = new Listeners<Uint8Array>();
  // A server may speak first, so nothing is read until somebody listens.
  socket.pause().on("data", (bytes: Buffer) => listeners.emit(bytes));

  function write(bytes: Uint8Array): Promise<void> {
    return new Promise((resolve, reject) => {
      const stall = setTimeout(() => reject(new UserError(`${path} is not taking data`)), WRITE_MS);
      socket.write(Buffer.from(bytes), (error) => {
        clearTimeout(stall);
        if (error) reject(new UserError(`${path} was disconnected`));
        else resolve();
      });
    });
  }

  return {
    path,
    closed,
    write,
    onData(listener) {
      socket.resume();
      return listeners.add(listener);
    },
    close() {
      socket.destroy();
      return closed;
    },
  };
}
