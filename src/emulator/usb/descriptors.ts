// Reads a device's descriptors as strictly as the strictest host.
import { broken } from "./transfers.ts";

export enum Descriptor {
  Device = 1,
  Configuration = 2,
  String = 3,
  Interface = 4,
  Endpoint = 5,
  DeviceQualifier = 6,
  InterfaceAssociation = 11,
}

export interface DeviceDescriptor {
  readonly maxPacketBytes: number;
  readonly vendorId: number;
  readonly productId: number;
  /** These three are the indices of strings, or 0. */
  readonly manufacturer: number;
  readonly product: number;
  readonly serialNumber: number;
}

export interface Endpoint {
  readonly number: number;
  readonly maxPacketBytes: number;
}

export interface SerialConfiguration {
  readonly value: number;
  readonly controlInterface: number;
  /** The index of a string, or 0. */
  readonly interfaceName: number;
  readonly notifications: Endpoint;
  readonly bulkIn: Endpoint;
  readonly bulkOut: Endpoint;
}

const CDC_CONTROL = 2;
const CDC_DATA = 10;
const ABSTRACT_CONTROL_MODEL = 2;
const CLASS_INTERFACE = 0x24;
const UNION = 6;
const BULK = 2;
const INTERRUPT = 3;
const PACKET_SIZES = [8, 16, 32, 64];

export const wordAt = (bytes: Uint8Array, offset: number): number =>
  bytes[offset] | (bytes[offset + 1] << 8);

function expect(holds: unknown, problem: string): asserts holds {
  if (!holds) throw broken(problem);
}

export function controlPacketBytes(start: Uint8Array): number {
  expect(PACKET_SIZES.includes(start[7]), `bMaxPacketSize0 is ${start[7]}`);
  return start[7];
}

export function readDevice(bytes: Uint8Array): DeviceDescriptor {
  const isWhole = bytes.length === 18 && bytes[0] === 18 && bytes[1] === Descriptor.Device;
  expect(isWhole, "the device descriptor is not 18 bytes of type 1");
  expect(wordAt(bytes, 2) <= 0x200, "a bcdUSB above 0x0200 makes Windows ask for a BOS descriptor");
  expect(bytes[17] > 0, "the device has no configuration");
  const [manufacturer, product, serialNumber] = bytes.subarray(14);
  const ids = { vendorId: wordAt(bytes, 8), productId: wordAt(bytes, 10) };
  return { maxPacketBytes: controlPacketBytes(bytes), ...ids, manufacturer, product, serialNumber };
}

export function readString(bytes: Uint8Array): string {
  const isWhole = bytes[0] === bytes.length && bytes.length % 2 === 0;
  expect(isWhole && bytes[1] === Descriptor.String, "a string descriptor has a wrong header");
  return new TextDecoder("utf-16le").decode(bytes.subarray(2));
}

/** Each interface's descriptor, followed by those that belong to it. */
function interfacesOf(bytes: Uint8Array): Uint8Array[][] {
  expect(bytes[1] === Descriptor.Configuration, "the configuration descriptor is not of type 2");
  const stated = wordAt(bytes, 2);
  expect(stated === bytes.length, `wTotalLength is ${stated}, but ${bytes.length} bytes came`);
  const interfaces: Uint8Array[][] = [];
  for (let at = 0; at < bytes.length; at += bytes[at]) {
    expect(bytes[at] >= 2 && at + bytes[at] <= stated, `the descriptor at ${at} has a bad length`);
    if (bytes[at + 1] === Descriptor.Interface) interfaces.push([]);
    interfaces.at(-1)?.push(bytes.subarray(at, at + bytes[at]));
  }
  expect(bytes[4] === interfaces.length, `bNumInterfaces is ${bytes[4]} for ${interfaces.length}`);
  for (const [first, ...rest] of interfaces) {
    const count = rest.filter((each) => each[1] === Descriptor.Endpoint).length;
    expect(first[4] === count, `bNumEndpoints of interface ${first[2]} is not ${count}`);
  }
  return interfaces;
}

function endpointOf(descriptors: Uint8Array[], type: number, isIn: boolean): Endpoint {
  const name = `${type === BULK ? "bulk" : "interrupt"} ${isIn ? "IN" : "OUT"} endpoint`;
  const found = descriptors.find(
    (each) => each[1] === Descriptor.Endpoint && (each[3] & 3) === type && each[2] > 0x7f === isIn,
  );
  expect(found, `the serial port has no ${name}`);
  const maxPacketBytes = wordAt(found, 4);
  const isLegal = type === BULK ? PACKET_SIZES.includes(maxPacketBytes) : maxPacketBytes <= 64;
  expect(isLegal, `the ${name} has packets of ${maxPacketBytes} bytes`);
  return { number: found[2] & 0xf, maxPacketBytes };
}

export function readConfiguration(bytes: Uint8Array): SerialConfiguration {
  const interfaces = interfacesOf(bytes);
  const control = interfaces.find(
    ([first]) => first[5] === CDC_CONTROL && first[6] === ABSTRACT_CONTROL_MODEL,
  );
  expect(control, "the device is no CDC-ACM serial port, and the emulated host drives no other");
  const union = control.find((each) => each[1] === CLASS_INTERFACE && each[2] === UNION);
  const data = interfaces.find(([first]) => first[5] === CDC_DATA && first[2] === union?.[4]);
  expect(data, "no union descriptor names a CDC data interface");
  return {
    value: bytes[5],
    controlInterface: control[0][2],
    interfaceName: control[0][8],
    notifications: endpointOf(control, INTERRUPT, true),
    bulkIn: endpointOf(data, BULK, true),
    bulkOut: endpointOf(data, BULK, false),
  };
}
