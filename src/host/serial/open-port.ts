import { openSerial, type SerialLink } from "./serial-link.ts";
import { isTcpPort, openTcp, parseTcpAddress } from "./tcp-link.ts";

/** Opens what `--port` names: a serial port, or `tcp://host:port`. */
export async function openPort(
  path: string,
  baudRate?: number,
  signal?: AbortSignal,
): Promise<SerialLink> {
  if (!isTcpPort(path)) return openSerial(path, baudRate);
  const { host, port } = parseTcpAddress(path);
  return openTcp(host, port, signal);
}
