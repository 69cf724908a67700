// What a CDC-ACM device answers to each request on endpoint 0. It knows no controller.

import {
  CONFIGURATION_VALUE,
  CONTROL_INTERFACE,
  DATA_IN_ENDPOINT,
  DATA_INTERFACE,
  DATA_OUT_ENDPOINT,
  DESCRIPTORS,
  ENTRY_HEADER_BYTES,
  NOTIFICATION_ENDPOINT,
  SERIAL_NUMBER_INDEX,
  STRING,
} from "./descriptors.ts";

/** What the controller's driver must do about a request. */
export enum Action {
  Stall,
  /** Send `replySize` bytes of `reply`. */
  Reply,
  Acknowledge,
  /** Acknowledge, and only then answer to the address in the request's value. */
  SetAddress,
  /** Start the endpoints afresh, or stop them if `isConfigured` is false. */
  Configure,
  /** Receive `lineCoding`. */
  SetLineCoding,
  /** These three are about the endpoint in the request's index. */
  ReportHalt,
  Halt,
  ClearHalt,
}

/** bRequest, and bmRequestType in the low byte, as a SETUP packet begins. */
enum Request {
  GetDeviceStatus = 0x0080,
  GetInterfaceStatus = 0x0081,
  GetEndpointStatus = 0x0082,
  ClearEndpointFeature = 0x0102,
  SetEndpointFeature = 0x0302,
  SetAddress = 0x0500,
  GetDescriptor = 0x0680,
  GetConfiguration = 0x0880,
  SetConfiguration = 0x0900,
  GetInterface = 0x0a81,
  SetLineCoding = 0x2021,
  GetLineCoding = 0x21a1,
  SetControlLineState = 0x2221,
}

export const LINE_CODING_BYTES = 7;
const SERIAL_NUMBER_BYTES = 8;
const DEVICE_TO_HOST = 0x80;
const ENDPOINT_HALT = 0;
const LAST_ADDRESS = 127;
const DTR = 1;
const TOUCH_BAUD_RATE = 1200;

/** @native */
export class CdcRequests {
  readonly reply: Uint8Array = new Uint8Array(256);
  replySize: number = 0;
  /** Shown as hex digits. */
  readonly serialNumber: Uint8Array = new Uint8Array(SERIAL_NUMBER_BYTES);
  /** 115200 baud, 8N1, until the host sets it. It governs nothing. */
  readonly lineCoding: Uint8Array = Uint8Array.of(0x00, 0xc2, 0x01, 0x00, 0, 0, 8);
  isConfigured: boolean = false;
  /** DTR, which a host raises when a program opens the port. */
  isOpen: boolean = false;

  reset(): void {
    this.isConfigured = false;
    this.isOpen = false;
  }

  /** Whether the host has set 1200 baud, which by custom asks for the boot loader. */
  isTouched(): boolean {
    const rate = this.lineCoding;
    return (rate[0] | (rate[1] << 8) | (rate[2] << 16) | (rate[3] << 24)) === TOUCH_BAUD_RATE;
  }

  /** The parameters are the four halfwords of the SETUP packet. */
  decide(request: number, value: number, index: number, length: number): Action {
    if (request === Request.SetLineCoding) {
      const isOurs = this.isConfigured && index === CONTROL_INTERFACE;
      return isOurs && length === LINE_CODING_BYTES ? Action.SetLineCoding : Action.Stall;
    }
    if ((request & DEVICE_TO_HOST) === 0 && length > 0) return Action.Stall;
    switch (request) {
      case Request.GetDescriptor:
        return this.replyWithDescriptor(value >> 8, value & 0xff);
      case Request.GetDeviceStatus:
        return this.replyWith(0, 2);
      case Request.GetConfiguration:
        return this.replyWith(this.isConfigured ? CONFIGURATION_VALUE : 0, 1);
      case Request.SetAddress:
        return value <= LAST_ADDRESS ? Action.SetAddress : Action.Stall;
      case Request.SetConfiguration:
        if (value > CONFIGURATION_VALUE) return Action.Stall;
        this.isConfigured = value === CONFIGURATION_VALUE;
        this.isOpen = false;
        return Action.Configure;
      case Request.GetEndpointStatus:
        if ((index & ~DEVICE_TO_HOST) === 0) return this.replyWith(0, 2);
        return this.hasEndpoint(index) ? Action.ReportHalt : Action.Stall;
      case Request.ClearEndpointFeature:
      case Request.SetEndpointFeature:
        if (value !== ENDPOINT_HALT || !this.hasEndpoint(index)) return Action.Stall;
        return request === Request.SetEndpointFeature ? Action.Halt : Action.ClearHalt;
      default:
        if (!this.isConfigured || index > DATA_INTERFACE) return Action.Stall;
        return this.decideForInterface(request, value, index);
    }
  }

  replyWith(value: number, size: number): Action {
    this.reply[0] = value;
    this.reply[1] = 0;
    this.replySize = size;
    return Action.Reply;
  }

  private decideForInterface(request: number, value: number, index: number): Action {
    if (request === Request.GetInterfaceStatus) return this.replyWith(0, 2);
    if (request === Request.GetInterface) return this.replyWith(0, 1);
    if (index !== CONTROL_INTERFACE) return Action.Stall;
    if (request === Request.GetLineCoding) {
      return this.replyWithBytes(this.lineCoding, 0, LINE_CODING_BYTES);
    }
    if (request !== Request.SetControlLineState) return Action.Stall;
    this.isOpen = (value & DTR) !== 0;
    return Action.Acknowledge;
  }

  private hasEndpoint(address: number): boolean {
    const isData = address === DATA_IN_ENDPOINT || address === DATA_OUT_ENDPOINT;
    return this.isConfigured && (isData || address === NOTIFICATION_ENDPOINT);
  }

  private replyWithBytes(source: Uint8Array, start: number, size: number): Action {
    for (let i = 0; i < size; i++) this.reply[i] = source[start + i];
    this.replySize = size;
    return Action.Reply;
  }

  private replyWithDescriptor(type: number, index: number): Action {
    if (type === STRING && index === SERIAL_NUMBER_INDEX) return this.replyWithSerialNumber();
    for (let at = 0; at < DESCRIPTORS.length; at += ENTRY_HEADER_BYTES + DESCRIPTORS[at + 2]) {
      if (DESCRIPTORS[at] !== index || DESCRIPTORS[at + 1] !== type) continue;
      return this.replyWithBytes(DESCRIPTORS, at + ENTRY_HEADER_BYTES, DESCRIPTORS[at + 2]);
    }
    return Action.Stall;
  }

  private replyWithSerialNumber(): Action {
    const { reply, serialNumber } = this;
    let size = 2;
    for (let i = 0; i < 2 * SERIAL_NUMBER_BYTES; i++) {
      const digit = (serialNumber[i >> 1] >> ((i & 1) === 0 ? 4 : 0)) & 0xf;
      reply[size++] = digit < 10 ? 0x30 + digit : 0x41 - 10 + digit;
      reply[size++] = 0;
    }
    reply[0] = size;
    reply[1] = STRING;
    this.replySize = size;
    return Action.Reply;
  }
}
