// Finding serial ports.
import { existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { messageOf, UserError } from "../../base/errors.ts";
import { safeLine } from "../../base/terminal.ts";
import { NoSuchPortError } from "./port-errors.ts";

const SYSFS_FACTS = ["idVendor", "idProduct", "manufacturer", "serial"];

export interface PortInfo {
  path: string;
  manufacturer?: string;
  serialNumber?: string;
  vendorId?: string;
  productId?: string;
}

/** `serialport` holds native code, so only the commands that open a port load it. */
export async function loadSerialport(): Promise<typeof import("serialport")> {
  try {
    return await import("serialport");
  } catch (error) {
    const cause = messageOf(error).split("\n")[0];
    throw new UserError(`cannot load serialport (${cause}); try: npm install serialport`);
  }
}

/** The USB serial ports. Built-in and Bluetooth ports are listed whether or not anything is there. */
export async function listPorts(): Promise<PortInfo[]> {
  const { SerialPort } = await loadSerialport();
  try {
    const ports = await SerialPort.list();
    return ports.filter((port) => port.vendorId !== undefined);
  } catch (error) {
    if (process.platform !== "linux") throw error;
    // serialport asks udevadm, which containers and WSL often lack.
    return portsInSysfs("/");
  }
}

export function portsInSysfs(root: string): PortInfo[] {
  const names = readdirSync(`${root}/dev`).filter((name) => /^tty(ACM|USB)\d+$/.test(name));
  return names.map((name) => {
    // Not `join`, which would take the dots before the link. An adapter's port is a level deeper.
    const device = `${root}/sys/class/tty/${name}/device/${name.includes("ACM") ? ".." : "../.."}`;
    const [vendorId, productId, manufacturer, serialNumber] = SYSFS_FACTS.map((fact) =>
      existsSync(`${device}/${fact}`)
        ? readFileSync(`${device}/${fact}`, "utf8").trim()
        : undefined,
    );
    return { path: `/dev/${name}`, vendorId, productId, manufacturer, serialNumber };
  });
}

export function describePort({ path, manufacturer, serialNumber }: PortInfo): string {
  const details = [manufacturer, serialNumber].filter(Boolean).join(", ");
  return safeLine(details ? `${path} (${details})` : path);
}

/** Whether two names, such as a link in /dev/serial/by-id and its target, are of one port. */
export function isSamePort(a: string, b: string): boolean {
  // Windows spells COM3 in any case, and macOS has a tty. and a cu. name for each port.
  const canonical = (path: string): string =>
    /^(\\\\\.\\)?(COM\d+)$/i.exec(path)?.[2].toUpperCase() ??
    (existsSync(path) ? realpathSync(path) : path).replace(/^\/dev\/cu\./, "/dev/tty.");
  return canonical(a) === canonical(b);
}

/** The only port there is. */
export function choosePort(ports: readonly PortInfo[], flag = "--port"): PortInfo {
  if (ports.length === 1) return ports[0];
  if (ports.length === 0) {
    throw new NoSuchPortError(
      `found no USB serial port; plug in the adapter or name one with ${flag}`,
    );
  }
  const choices = ports.map(describePort).join(", ");
  throw new UserError(`found several serial ports; choose one with ${flag}: ${choices}`);
}

/** Where `known` is now. A replugged adapter may come back under another name. */
export function findAgain(known: PortInfo, ports: readonly PortInfo[]): string | undefined {
  if (known.vendorId === undefined) return known.path;
  const alike = ports.filter(
    (port) =>
      port.vendorId === known.vendorId &&
      port.productId === known.productId &&
      port.serialNumber === known.serialNumber,
  );
  if (alike.some((port) => port.path === known.path)) return known.path;
  return alike.length === 1 ? alike[0].path : undefined;
}
