import { Status } from "../../../core/status.ts";
import { maskInterrupts, restoreInterrupts } from "../../../io/interrupts.ts";
import { read32, write32 } from "../../../io/mmio.ts";
import { BufferedUart } from "../../../io/uart/buffered-uart.ts";
import type { UartOptions } from "../../../io/uart/uart.ts";
import { PACKET_BYTES } from "../../../io/usb/descriptors.ts";
import { readFlashId } from "../flash.ts";
import { BUFF_STATUS, INTE, INTS, USB_BASE, USBCTRL_IRQ } from "../registers/usb.ts";
import { startController, stopController } from "./controller.ts";
import { UsbDevice } from "./device.ts";
import { FrameClock } from "./frame-clock.ts";

export type UsbSerialOptions = Pick<UartOptions, "receiveBufferBytes" | "transmitBufferBytes">;

/** A program sets a port up after opening it, which discards or echoes what came before. */
const SETTLING_FRAMES = 50;
/** A host that leaves a packet untaken for this long has stopped reading. */
const PATIENCE_FRAMES = 250;

/** A CDC-ACM serial port on the chip's USB socket. */
export class UsbSerial extends BufferedUart {
  protected readonly device: UsbDevice = new UsbDevice();
  private readonly frames: FrameClock = new FrameClock();
  private isRunning: boolean = false;
  private isHandling: boolean = false;
  private framesToSettle: number = SETTLING_FRAMES;
  private framesUnread: number = 0;
  /** The armed packet's bytes stay queued until the host has them, so a bus reset loses none. */
  protected inFlight: number = 0;
  /** The host holds a full packet back until a short one follows. */
  private owesShortPacket: boolean = false;
  /** The part of the received packet that has found no room yet. */
  private unreadStart: number = 0;
  private unreadEnd: number = 0;

  constructor(options: UsbSerialOptions) {
    super({ name: "USB", pins: ["USB"], irq: USBCTRL_IRQ }, options);
  }

  /**
   * Whether a program on the host has the port open, and takes what is sent.
   * @native
   */
  hasReader(): boolean {
    if (!this.isRunning || !this.device.requests.isOpen) return false;
    return this.framesUnread < PATIENCE_FRAMES && !this.frames.hasStopped();
  }

  /** @native */
  handleInterrupt(): void {
    // A more urgent handler may poll the console in the middle of this one.
    if (!this.isRunning || this.isHandling) return;
    this.isHandling = true;
    const raised = read32(USB_BASE + INTS.offset);
    if ((raised & INTE.DEV_SOF) !== 0) this.beginFrame();
    // Packets first: a SETUP or a reset that came after them would cancel their endpoints.
    if ((raised & INTE.BUFF_STATUS) !== 0) this.handlePackets();
    if ((raised & INTE.BUS_RESET) !== 0) this.device.reset();
    if ((raised & INTE.SETUP_REQ) !== 0) this.device.handleSetup();
    if (!this.device.requests.isOpen) this.framesToSettle = SETTLING_FRAMES;
    if (this.framesToSettle === 0) this.transmit();
    this.receive();
    this.notify();
    this.isHandling = false;
  }

  /**
   * The next frame's interrupt takes the bytes, so that logs made together share packets.
   * @native
   */
  startTransmit(): void {}

  /** @native */
  isTransmitIdle(): boolean {
    return !this.isRunning || (this.transmitQueue.size() === 0 && !this.owesShortPacket);
  }

  /** USB has no baud rate, so this is only remembered. */
  override setBaudRate(baudRate: number): Status {
    if (!(baudRate >= 1 && (baudRate | 0) === baudRate)) return Status.InvalidArgument;
    this.baudRate = baudRate;
    return Status.Ok;
  }

  override clearPendingReceiveBytes(): Status {
    const status = super.clearPendingReceiveBytes();
    if (status === Status.Ok) this.dropReceived();
    return status;
  }

  protected nearestBaudRate(baudRate: number): number {
    return baudRate;
  }

  /** The host is always held off rather than lose bytes. This only makes writes wait for it. */
  protected override applyFlowControl(_enabled: boolean): Status {
    return Status.Ok;
  }

  protected override isAbandoned(): boolean {
    return !this.hasReader();
  }

  /** @native */
  protected startPort(_baudRate: number): Status {
    let status = readFlashId(this.device.requests.serialNumber);
    if (status === Status.Ok) status = startController();
    if (status !== Status.Ok) return status;
    this.device.reset();
    this.unreadEnd = 0;
    this.owesShortPacket = false;
    this.isRunning = true;
    return Status.Ok;
  }

  /** @native */
  protected stopPort(): void {
    this.isRunning = false;
    stopController();
  }

  /** @native */
  private dropReceived(): void {
    const state = maskInterrupts();
    this.receiveQueue.clear();
    this.unreadEnd = 0;
    restoreInterrupts(state);
  }

  /** @native */
  private beginFrame(): void {
    this.frames.tick();
    if (this.framesToSettle > 0) this.framesToSettle--;
    if (!this.device.dataIn.isArmed && !this.device.dataIn.isHalted) this.framesUnread = 0;
    else if (this.framesUnread < PATIENCE_FRAMES) this.framesUnread++;
  }

  /** @native */
  private handlePackets(): void {
    const { dataIn, dataOut } = this.device;
    const finished = read32(USB_BASE + BUFF_STATUS.offset) | 0;
    write32(USB_BASE + BUFF_STATUS.offset, finished);
    if (dataIn.hasFinished(finished)) {
      this.transmitQueue.consume(this.inFlight);
      this.owesShortPacket = dataIn.size === PACKET_BYTES;
      this.framesUnread = 0;
    }
    if (dataOut.hasFinished(finished)) {
      this.unreadStart = 0;
      this.unreadEnd = dataOut.size;
      // A program that talks has finished setting up.
      this.framesToSettle = 0;
    }
    this.device.handleControlPackets(finished);
  }

  /** @native */
  private transmit(): void {
    const endpoint = this.device.dataIn;
    const queue = this.transmitQueue;
    const size = Math.min(queue.size(), PACKET_BYTES);
    if (endpoint.isArmed || endpoint.isHalted || (size === 0 && !this.owesShortPacket)) return;
    if (!this.frames.isEarlyInFrame()) return;
    endpoint.load(queue.bytes, queue.readIndex(), size);
    this.inFlight = size;
    // Asked again, since another handler may have taken the rest of the frame.
    const state = maskInterrupts();
    if (this.frames.isEarlyInFrame()) endpoint.arm(size);
    restoreInterrupts(state);
  }

  /**
   * Until a packet has all gone into the queue the endpoint is not armed, and the host waits.
   * @native
   */
  private receive(): void {
    const endpoint = this.device.dataOut;
    if (endpoint.isArmed) return;
    const queue = this.receiveQueue;
    const start = this.unreadStart;
    const end = Math.min(this.unreadEnd, start + queue.free());
    if (this.gaps !== undefined) {
      for (let i = start; i < end; i++) this.acceptByte(endpoint.byteAt(i), 0);
    } else if (end > start) {
      endpoint.unload(start, end, queue.bytes, queue.writeIndex());
      this.acceptInPlace(end - start);
    }
    this.unreadStart = end;
    const mayArm = this.device.requests.isConfigured && !endpoint.isHalted;
    if (end === this.unreadEnd && mayArm) endpoint.arm(PACKET_BYTES);
  }
}

/** @claims USB */
export function usbSerial(options: UsbSerialOptions = {}): UsbSerial {
  return new UsbSerial(options);
}
