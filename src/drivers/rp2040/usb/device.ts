import { read32, write32 } from "../../../io/mmio.ts";
import {
  BULK,
  DATA_IN_ENDPOINT,
  DATA_OUT_ENDPOINT,
  INTERRUPT,
  NOTIFICATION_ENDPOINT,
  PACKET_BYTES,
} from "../../../io/usb/descriptors.ts";
import { Action, CdcRequests } from "../../../io/usb/requests.ts";
import { rebootToBootsel } from "../reboot.ts";
import { SETUP_PACKET_HIGH, SETUP_PACKET_LOW, USB_DPRAM_BASE } from "../registers/usb-dpram.ts";
import { ADDR_ENDP, SIE_STATUS, USB_BASE } from "../registers/usb.ts";
import { Endpoint } from "./endpoint.ts";

/**
 * The endpoints, and the stages of each request on endpoint 0.
 * @native
 */
export class UsbDevice {
  readonly requests: CdcRequests = new CdcRequests();
  readonly dataIn: Endpoint = new Endpoint(DATA_IN_ENDPOINT);
  readonly dataOut: Endpoint = new Endpoint(DATA_OUT_ENDPOINT);
  /** Hosts insist on it. It never has anything to say. */
  private readonly notifications: Endpoint = new Endpoint(NOTIFICATION_ENDPOINT);
  private readonly controlIn: Endpoint = new Endpoint(0x80);
  private readonly controlOut: Endpoint = new Endpoint(0x00);
  private action: Action = Action.Stall;
  private value: number = 0;
  /** The most that the host will read. */
  private length: number = 0;
  private sent: number = 0;

  /** For a bus reset, and for a controller that has just been started. */
  reset(): void {
    write32(USB_BASE + SIE_STATUS.offset, SIE_STATUS.BUS_RESET);
    write32(USB_BASE + ADDR_ENDP.offset, 0);
    this.requests.reset();
    this.restartControl();
    this.configure();
  }

  handleSetup(): void {
    write32(USB_BASE + SIE_STATUS.offset, SIE_STATUS.SETUP_REC);
    const low = read32(USB_DPRAM_BASE + SETUP_PACKET_LOW.offset);
    const high = read32(USB_DPRAM_BASE + SETUP_PACKET_HIGH.offset);
    this.restartControl();
    this.value = low >>> 16;
    this.length = high >>> 16;
    this.sent = 0;
    const index = high & 0xffff;
    let action = this.requests.decide(low & 0xffff, this.value, index, this.length);
    if (action === Action.Configure) this.configure();
    if (action >= Action.ReportHalt) {
      if (index === DATA_IN_ENDPOINT) action = this.actOn(this.dataIn, action);
      else if (index === DATA_OUT_ENDPOINT) action = this.actOn(this.dataOut, action);
      else action = this.actOn(this.notifications, action);
    }
    this.action = action;

    if (action === Action.Stall) {
      this.controlIn.halt();
      this.controlOut.halt();
    } else if (action === Action.SetLineCoding) {
      this.controlOut.arm(this.length);
    } else if (action === Action.Reply && this.length > 0) {
      this.sendReply();
      // The host may go on to the status before it has read everything.
      this.controlOut.arm(0);
    } else {
      this.controlIn.arm(0);
    }
  }

  /** @param finished the bits of BUFF_STATUS. */
  handleControlPackets(finished: number): void {
    const { action, controlIn, controlOut, requests } = this;
    if (controlOut.hasFinished(finished) && action === Action.SetLineCoding) {
      for (let i = 0; i < controlOut.size; i++) requests.lineCoding[i] = controlOut.byteAt(i);
      controlIn.arm(0);
    }
    if (!controlIn.hasFinished(finished)) return;
    if (action === Action.Reply) {
      // Only a short packet, even an empty one, tells the host that it gets less than it asked for.
      if (controlIn.size === PACKET_BYTES && this.sent < this.length) this.sendReply();
    } else if (action === Action.SetAddress) {
      write32(USB_BASE + ADDR_ENDP.offset, this.value);
    } else if (action === Action.SetLineCoding && requests.isTouched()) {
      void rebootToBootsel();
    }
  }

  private restartControl(): void {
    this.controlIn.restart(true);
    this.controlOut.restart(true);
  }

  private configure(): void {
    const isEnabled = this.requests.isConfigured;
    this.notifications.configure(isEnabled, INTERRUPT);
    this.dataIn.configure(isEnabled, BULK);
    this.dataOut.configure(isEnabled, BULK);
  }

  private actOn(endpoint: Endpoint, action: Action): Action {
    if (action === Action.ReportHalt) return this.requests.replyWith(endpoint.isHalted ? 1 : 0, 2);
    if (action === Action.Halt) endpoint.halt();
    else endpoint.restart(false);
    return Action.Acknowledge;
  }

  private sendReply(): void {
    const left = Math.min(this.requests.replySize, this.length) - this.sent;
    const size = Math.min(left, PACKET_BYTES);
    this.controlIn.load(this.requests.reply, this.sent, size);
    this.controlIn.arm(size);
    this.sent += size;
  }
}
