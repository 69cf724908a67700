// The requests with which each operating system greets a serial port, in its own order.
import { NS_PER_MS } from "../scheduler.ts";
import type { Script } from "./bus.ts";
import {
  controlPacketBytes,
  Descriptor,
  type DeviceDescriptor,
  readConfiguration,
  readDevice,
  readString,
  type SerialConfiguration,
  wordAt,
} from "./descriptors.ts";
import {
  broken,
  type ControlRequest,
  controlTransfer,
  DEVICE_TO_HOST,
  type Outcome,
} from "./transfers.ts";

export type UsbSystem = "linux" | "windows" | "macos";

export interface UsbIdentity {
  readonly vendorId: number;
  readonly productId: number;
  readonly manufacturer: string;
  readonly product: string;
  readonly serialNumber: string;
}

const SET_ADDRESS = 5;
const GET_DESCRIPTOR = 6;
const SET_CONFIGURATION = 9;
const CLASS_REQUEST = 0x21;
const SET_LINE_CODING = 0x20;
const GET_LINE_CODING = 0x21;
const SET_CONTROL_LINE_STATE = 0x22;
const DTR_AND_RTS = 3;
const US_ENGLISH = 0x409;
const MICROSOFT_OS_STRING = 0xee;
/** A device has this long to take up its address (USB 2.0, 9.2.6.3). */
const ADDRESS_RECOVERY_NS = 2 * NS_PER_MS;

/** The device was silent. A host resets it and starts again. */
export class NoAnswer extends Error {}

/** A host's dealings with one device on endpoint 0, from a bus reset on. */
export class Enumeration {
  address = 0;
  device!: DeviceDescriptor;
  configuration!: SerialConfiguration;
  private maxPacketBytes = 64;
  private readonly strings = new Map<number, string>();

  constructor(
    private readonly newAddress: number,
    private readonly resetBus: () => Script,
  ) {}

  get identity(): UsbIdentity {
    const { vendorId, productId, manufacturer, product, serialNumber } = this.device;
    const text = (index: number): string => this.strings.get(index) ?? "";
    const names = { manufacturer: text(manufacturer), product: text(product) };
    return { vendorId, productId, ...names, serialNumber: text(serialNumber) };
  }

  /** As recorded from Linux 6.1, with the qualifier that it asks for behind a high-speed hub. */
  *linux(): Script {
    yield* this.resetBus();
    yield* this.learnPacketSize(64);
    yield* this.resetBus();
    yield* this.setAddress();
    yield* this.getDevice();
    yield* this.expectStall(Descriptor.DeviceQualifier, 0, 10);
    yield* this.getConfiguration(9);
    const { product, manufacturer, serialNumber } = this.device;
    yield* this.getStrings(255, [product, manufacturer, serialNumber]);
    yield* this.configure();
    yield* this.getStrings(255, [this.configuration.interfaceName]);
    yield* this.setLineCoding(9600);
  }

  *windows(): Script {
    yield* this.resetBus();
    yield* this.learnPacketSize(64);
    yield* this.setAddress();
    yield* this.getDevice();
    yield* this.getConfiguration(255);
    yield* this.expectStall(Descriptor.String, MICROSOFT_OS_STRING, 18);
    const { product, manufacturer, serialNumber } = this.device;
    yield* this.getStrings(255, [serialNumber, product, manufacturer]);
    yield* this.expectStall(Descriptor.DeviceQualifier, 0, 10);
    yield* this.getDevice();
    yield* this.getConfiguration(9);
    yield* this.configure();
    yield* this.getLineCoding();
    yield* this.setLines(false);
    yield* this.setLineCoding(9600);
    if (wordAt(yield* this.getLineCoding(), 0) === 9600) return;
    throw broken("GET_LINE_CODING does not give back what SET_LINE_CODING set");
  }

  *macos(): Script {
    yield* this.resetBus();
    yield* this.setAddress();
    yield* this.learnPacketSize(8);
    yield* this.getDevice();
    const { product, manufacturer, serialNumber } = this.device;
    yield* this.getStrings(2, [product, manufacturer, serialNumber]);
    yield* this.getConfiguration(9);
    yield* this.configure();
    yield* this.setLines(false);
  }

  control(request: ControlRequest): Script<Outcome> {
    return controlTransfer(this.address, this.maxPacketBytes, request);
  }

  /** Eight data bits, no parity and one stop bit. */
  *setLineCoding(baudRate: number): Script {
    const data = Uint8Array.of(baudRate, baudRate >> 8, baudRate >> 16, baudRate >> 24, 0, 0, 8);
    yield* this.demand("SET_LINE_CODING", { ...this.classRequest(SET_LINE_CODING), data });
  }

  *setLines(raised: boolean): Script {
    const request = {
      ...this.classRequest(SET_CONTROL_LINE_STATE),
      value: raised ? DTR_AND_RTS : 0,
    };
    yield* this.demand("SET_CONTROL_LINE_STATE", request);
  }

  private getLineCoding(): Script<Uint8Array> {
    const request = this.classRequest(GET_LINE_CODING, DEVICE_TO_HOST);
    return this.demand("GET_LINE_CODING", { ...request, data: 7 });
  }

  private classRequest(request: number, direction = 0): ControlRequest {
    const index = this.configuration.controlInterface;
    return { requestType: CLASS_REQUEST | direction, request, index };
  }

  private *demand(name: string, request: ControlRequest): Script<Uint8Array> {
    const outcome = yield* this.control(request);
    if (outcome === "stall") throw broken(`the device stalled ${name}`);
    if (outcome !== "no answer") return outcome;
    throw new NoAnswer(`${name} was not completed at address ${this.address}`);
  }

  private getDescriptor(type: Descriptor, number: number, length: number): Script<Uint8Array> {
    const name = `GET_DESCRIPTOR(${Descriptor[type]} ${number})`;
    return this.demand(name, descriptorRequest(type, number, length));
  }

  private *expectStall(type: Descriptor, number: number, length: number): Script {
    const outcome = yield* this.control(descriptorRequest(type, number, length));
    if (outcome === "stall") return;
    const problem = `GET_DESCRIPTOR(${Descriptor[type]} ${number}) was not stalled`;
    throw outcome === "no answer" ? new NoAnswer(problem) : broken(problem);
  }

  private *learnPacketSize(length: number): Script {
    const start = yield* this.getDescriptor(Descriptor.Device, 0, length);
    this.maxPacketBytes = controlPacketBytes(start);
  }

  private *setAddress(): Script {
    const value = this.newAddress;
    yield* this.demand("SET_ADDRESS", { requestType: 0, request: SET_ADDRESS, value });
    this.address = value;
    yield ADDRESS_RECOVERY_NS;
  }

  private *getDevice(): Script {
    this.device = readDevice(yield* this.getDescriptor(Descriptor.Device, 0, 18));
  }

  private *getConfiguration(firstLength: number): Script {
    let bytes = yield* this.getDescriptor(Descriptor.Configuration, 0, firstLength);
    const length = wordAt(bytes, 2);
    if (length > firstLength)
      bytes = yield* this.getDescriptor(Descriptor.Configuration, 0, length);
    this.configuration = readConfiguration(bytes);
  }

  private *getStrings(firstLength: number, indices: readonly number[]): Script {
    for (const index of [0, ...indices]) {
      if (this.strings.has(index)) continue;
      let bytes = yield* this.getDescriptor(Descriptor.String, index, firstLength);
      if (bytes[0] > firstLength)
        bytes = yield* this.getDescriptor(Descriptor.String, index, bytes[0]);
      this.strings.set(index, readString(bytes));
    }
  }

  private *configure(): Script {
    const { value } = this.configuration;
    yield* this.demand("SET_CONFIGURATION", { requestType: 0, request: SET_CONFIGURATION, value });
  }
}

function descriptorRequest(type: Descriptor, number: number, length: number): ControlRequest {
  const index = type === Descriptor.String && number !== 0 ? US_ENGLISH : 0;
  const value = (type << 8) | number;
  return { requestType: DEVICE_TO_HOST, request: GET_DESCRIPTOR, value, index, data: length };
}
