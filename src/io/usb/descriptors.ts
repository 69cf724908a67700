// What the serial port tells a host about itself (USB 2.0 chapter 9, and CDC 1.2).

import { comptime } from "../../core/comptime.ts";
import {
  CONSOLE_IS_USB,
  USB_MANUFACTURER,
  USB_PRODUCT,
  USB_PRODUCT_ID,
  USB_VENDOR_ID,
} from "../../core/settings.ts";

export const PACKET_BYTES = 64;
export const NOTIFICATION_ENDPOINT = 0x81;
export const DATA_IN_ENDPOINT = 0x82;
export const DATA_OUT_ENDPOINT = 0x02;
export const CONTROL_INTERFACE = 0;
export const DATA_INTERFACE = 1;
export const CONFIGURATION_VALUE = 1;

export const BULK = 2;
export const INTERRUPT = 3;

const DEVICE = 1;
const CONFIGURATION = 2;
export const STRING = 3;
const INTERFACE = 4;
const ENDPOINT = 5;
const INTERFACE_ASSOCIATION = 11;
const CLASS_INTERFACE = 0x24;

const MANUFACTURER_INDEX = 1;
const PRODUCT_INDEX = 2;
export const SERIAL_NUMBER_INDEX = 3;
const INTERFACE_NAME_INDEX = 4;

/** The tools look for this name in an image, to learn that its console is USB. */
export const CONSOLE_INTERFACE_NAME = "Purslane console";
/** In `DESCRIPTORS`, each comes after its index, its type and its length. */
export const ENTRY_HEADER_BYTES = 3;

const US_ENGLISH = 0x409;
const MAX_MILLIAMPS = 250;
/** No protocol, so that modem managers leave the port alone. */
const ABSTRACT_CONTROL_MODEL = [2, 2, 0] as const;

function word(value: number): number[] {
  return [value & 0xff, value >> 8];
}

function descriptor(type: number, ...fields: number[]): number[] {
  return [fields.length + 2, type, ...fields];
}

function text(value: string): number[] {
  return descriptor(STRING, ...value.split("").flatMap((unit) => word(unit.charCodeAt(0))));
}

function device(): number[] {
  // Any later version makes Windows ask for descriptors of its own.
  const usbVersion = word(0x200);
  const hasAssociations = [0xef, 2, 1];
  const ids = [USB_VENDOR_ID, USB_PRODUCT_ID, 0x100].flatMap(word);
  const strings = [MANUFACTURER_INDEX, PRODUCT_INDEX, SERIAL_NUMBER_INDEX];
  return descriptor(DEVICE, ...usbVersion, ...hasAssociations, PACKET_BYTES, ...ids, ...strings, 1);
}

function configuration(): number[] {
  const model = ABSTRACT_CONTROL_MODEL;
  const parts = [
    ...descriptor(INTERFACE_ASSOCIATION, CONTROL_INTERFACE, 2, ...model, 0),
    ...descriptor(INTERFACE, CONTROL_INTERFACE, 0, 1, ...model, INTERFACE_NAME_INDEX),
    ...descriptor(CLASS_INTERFACE, 0, ...word(0x120)), // The version of CDC.
    ...descriptor(CLASS_INTERFACE, 1, 0, DATA_INTERFACE), // No call management.
    ...descriptor(CLASS_INTERFACE, 2, 2), // Line coding and line state.
    ...descriptor(CLASS_INTERFACE, 6, CONTROL_INTERFACE, DATA_INTERFACE), // The union.
    ...descriptor(ENDPOINT, NOTIFICATION_ENDPOINT, INTERRUPT, ...word(8), 255),
    ...descriptor(INTERFACE, DATA_INTERFACE, 0, 2, 10, 0, 0, 0),
    ...descriptor(ENDPOINT, DATA_OUT_ENDPOINT, BULK, ...word(PACKET_BYTES), 0),
    ...descriptor(ENDPOINT, DATA_IN_ENDPOINT, BULK, ...word(PACKET_BYTES), 0),
  ];
  const busPowered = [0x80, MAX_MILLIAMPS / 2];
  const size = word(9 + parts.length);
  return [
    ...descriptor(CONFIGURATION, ...size, 2, CONFIGURATION_VALUE, 0, ...busPowered),
    ...parts,
  ];
}

function entry(index: number, bytes: number[]): number[] {
  return [index, bytes[1], bytes.length, ...bytes];
}

/** All but the serial number. The device's follows the interface's name, where the tools look. */
export const DESCRIPTORS: Uint8Array = comptime(() =>
  Uint8Array.from([
    ...entry(INTERFACE_NAME_INDEX, text(CONSOLE_IS_USB ? CONSOLE_INTERFACE_NAME : "Serial port")),
    ...entry(0, device()),
    ...entry(0, configuration()),
    ...entry(0, descriptor(STRING, ...word(US_ENGLISH))),
    ...entry(MANUFACTURER_INDEX, text(USB_MANUFACTURER)),
    ...entry(PRODUCT_INDEX, text(USB_PRODUCT)),
  ]),
);
