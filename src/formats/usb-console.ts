import { CONSOLE_INTERFACE_NAME, ENTRY_HEADER_BYTES } from "../io/usb/descriptors.ts";

export interface UsbIds {
  readonly vendorId: number;
  readonly productId: number;
}

const DEVICE_DESCRIPTOR_START = [18, 1];
const IDS_OFFSET = 8;

/** The ids that an image's console has on USB. Undefined if its console is a UART. */
export function usbConsoleOf(image: Uint8Array): UsbIds | undefined {
  const bytes = Buffer.from(image.buffer, image.byteOffset, image.length);
  const name = Buffer.from(CONSOLE_INTERFACE_NAME, "utf16le");
  for (let at = bytes.indexOf(name); at >= 0; at = bytes.indexOf(name, at + 1)) {
    const device = bytes.subarray(at + name.length + ENTRY_HEADER_BYTES);
    if (device.length < 18 || DEVICE_DESCRIPTOR_START.some((byte, i) => device[i] !== byte))
      continue;
    const [vendorId, productId] = [0, 2].map((next) => device.readUInt16LE(IDS_OFFSET + next));
    return { vendorId, productId };
  }
  return undefined;
}
