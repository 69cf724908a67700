import { Listeners } from "../../base/listeners.ts";
import { ALL_BITS, Block, READ_ONLY } from "../block.ts";
import { Violation } from "../machine.ts";
import { NS_PER_US, type Scheduler } from "../scheduler.ts";
import type { Answer, Packet, Token, UsbDevicePort } from "../usb/device-port.ts";
import type { Clocks } from "./clocks.ts";
import { megahertz } from "./oscillators.ts";
import {
  AVAILABLE,
  type BufferOwner,
  DATA1,
  ENABLE,
  FULL,
  INTERRUPT_PER_BUFFER,
  LENGTH,
  misuse,
  slotName,
  STALL,
  USB_HZ,
  UsbBuffers,
} from "./usb-buffers.ts";

const ADDR_ENDP = 0x00;
const MAIN_CTRL = 0x40;
const SOF_RD = 0x48;
const SIE_CTRL = 0x4c;
const SIE_STATUS = 0x50;
const BUFF_STATUS = 0x58;
const EP_ABORT = 0x60;
const EP_ABORT_DONE = 0x64;
const EP_STALL_ARM = 0x68;
const USB_MUXING = 0x74;
const USB_PWR = 0x78;
const INTR = 0x8c;
const INTE = 0x90;
const INTF = 0x94;
const INTS = 0x98;

const CONTROLLER_EN = 1;
const HOST_NDEVICE = 2;
const PULLUP_EN = 1 << 16;
const EP0_INT_1BUF = 1 << 29;
const SETUP_REC = 1 << 17;
const BUS_RESET = 1 << 19;
const TO_PHY_AND_SOFTCON = 0b1001;
const VBUS_FORCED = 0b1100;

const INTERRUPT_BUFF_STATUS = 1 << 4;
const INTERRUPT_BUS_RESET = 1 << 12;
const INTERRUPT_SETUP_REQ = 1 << 16;
const INTERRUPT_DEV_SOF = 1 << 17;
const EMULATED_INTERRUPTS =
  INTERRUPT_BUFF_STATUS | INTERRUPT_BUS_RESET | INTERRUPT_SETUP_REQ | INTERRUPT_DEV_SOF;

/** RP2040-E15: the part of a frame in which no bulk IN buffer may be armed. */
const E15_START_NS = 800 * NS_PER_US;
const E15_END_NS = 998 * NS_PER_US;

const SILENCE: Answer = { handshake: "silence" };

/** The USB controller in device mode. */
export class UsbController extends Block implements UsbDevicePort, BufferOwner {
  readonly buffers: UsbBuffers;
  readonly changes = new Listeners<void>();
  /** Hears of every access by the CPU, before it takes effect. */
  readonly accesses = new Listeners<void>();
  /** True of the revisions B0 and B1. */
  hasErratumE2 = false;
  isAttached = false;
  private frameStartNs = -Infinity;
  private hasNewFrame = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly clocks: Clocks,
    private readonly setInterrupt: (raised: boolean) => void,
  ) {
    super("USB", {
      [ADDR_ENDP]: [0, 0xf007f],
      [MAIN_CTRL]: [0, 0x80000003],
      [SOF_RD]: READ_ONLY,
      [SIE_CTRL]: [0, 0xff078f4e],
      [SIE_STATUS]: READ_ONLY,
      [BUFF_STATUS]: READ_ONLY,
      [EP_ABORT]: [0, ALL_BITS],
      [EP_ABORT_DONE]: READ_ONLY,
      [EP_STALL_ARM]: [0, 3],
      [USB_MUXING]: [0, 0xf],
      [USB_PWR]: [0, 0x3f],
      [INTR]: READ_ONLY,
      [INTE]: [0, 0xfffff],
      [INTF]: [0, 0xfffff],
      [INTS]: READ_ONLY,
    });
    this.buffers = new UsbBuffers(scheduler, this);
  }

  get isEnabled(): boolean {
    return (this.get(MAIN_CTRL) & CONTROLLER_EN) !== 0;
  }

  override reset(): void {
    super.reset();
    this.buffers.release();
    this.hasNewFrame = false;
    this.update();
  }

  override read(offset: number): number {
    this.accessed();
    if (offset === INTR) return this.rawInterrupts();
    if (offset === INTS) return this.interrupts();
    if (offset === SOF_RD) {
      this.hasNewFrame = false;
      this.update();
    }
    return super.read(offset);
  }

  override write(offset: number, value: number, written: number): void {
    this.accessed();
    this.checkWrite(offset, value);
    const newlySet = value & ~this.get(offset);
    super.write(offset, value, written);
    if (offset === SIE_STATUS || offset === BUFF_STATUS || offset === EP_ABORT_DONE) {
      this.set(offset, this.get(offset) & ~written);
    }
    if (offset === EP_ABORT) this.setBits(EP_ABORT_DONE, newlySet);
    this.update();
    if (offset === EP_ABORT || offset === EP_STALL_ARM) this.changes.emit();
  }

  accessed(): void {
    this.accesses.emit();
  }

  isAborted(slot: number): boolean {
    return (this.get(EP_ABORT) & (1 << slot)) !== 0;
  }

  handedOver(slot: number, isBulkIn: boolean): void {
    const sinceFrameNs = this.scheduler.nowNs - this.frameStartNs;
    if (isBulkIn && sinceFrameNs >= E15_START_NS && sinceFrameNs <= E15_END_NS) {
      throw misuse(
        `${slotName(slot)} was armed ${Math.round(sinceFrameNs / NS_PER_US)} us into a frame. ` +
          "After 800 us that can lock the controller (erratum RP2040-E15): await the next SOF",
      );
    }
    this.changes.emit();
  }

  busReset(): void {
    this.buffers.release();
    this.setBits(SIE_STATUS, BUS_RESET);
  }

  startOfFrame(frame: number): void {
    this.frameStartNs = this.scheduler.nowNs;
    this.hasNewFrame = true;
    this.set(SOF_RD, frame);
    this.update();
  }

  answer({ token, address, endpoint, data }: Token): Answer {
    const { buffers } = this;
    const slot = 2 * endpoint + (token === "in" ? 0 : 1);
    if (!this.isAttached || address !== (this.get(ADDR_ENDP) & 0x7f)) return SILENCE;
    if (endpoint > 0 && !(buffers.endpointControl(slot) & ENABLE)) return SILENCE;
    if (token === "setup") return this.acknowledge(() => this.takeSetup(data as Packet));
    if (this.isAborted(slot)) return { handshake: "nak" };

    const control = buffers.control(slot);
    const mayStall = endpoint > 0 || this.get(EP_STALL_ARM) & (1 << slot);
    if (control & STALL && mayStall) return { handshake: "stall" };
    if (!(control & AVAILABLE)) return { handshake: "nak" };
    const armed = { bytes: buffers.buffer(slot), toggle: control & DATA1 ? 1 : 0 };
    if (data) return this.receive(slot, armed, data);
    const sent = this.acknowledge(() => this.finishBuffer(slot, control & ~(AVAILABLE | FULL)));
    return { ...sent, data: { ...armed, bytes: armed.bytes.slice() } };
  }

  private acknowledge(complete: () => void): Answer {
    return { handshake: "ack", complete };
  }

  private takeSetup({ bytes }: Packet): void {
    this.buffers.bytes.set(bytes);
    this.buffers.release();
    this.set(EP_STALL_ARM, 0);
    this.setBits(SIE_STATUS, SETUP_REC);
  }

  private receive(slot: number, armed: Packet, { bytes, toggle }: Packet): Answer {
    const name = slotName(slot);
    if (toggle !== armed.toggle) {
      throw misuse(
        `${name} was armed for DATA${armed.toggle}, so the host's DATA${toggle} is lost`,
      );
    }
    if (bytes.length > armed.bytes.length) {
      throw misuse(`${name} was armed for ${armed.bytes.length} bytes, and got ${bytes.length}`);
    }
    const control = this.buffers.control(slot) & ~(AVAILABLE | LENGTH);
    return this.acknowledge(() => {
      armed.bytes.set(bytes);
      this.finishBuffer(slot, control | FULL | bytes.length);
    });
  }

  private finishBuffer(slot: number, control: number): void {
    this.buffers.finish(slot, control);
    const tells =
      slot < 2
        ? this.get(SIE_CTRL) & EP0_INT_1BUF
        : this.buffers.endpointControl(slot) & INTERRUPT_PER_BUFFER;
    if (tells) this.setBits(BUFF_STATUS, 1 << slot);
  }

  private setBits(offset: number, bits: number): void {
    this.set(offset, this.get(offset) | bits);
    this.update();
  }

  private checkWrite(offset: number, value: number): void {
    if (offset === MAIN_CTRL && value & HOST_NDEVICE) {
      throw new Violation("not-emulated", "USB is emulated as a device, not as a host");
    }
    if (offset === INTE && value & ~EMULATED_INTERRUPTS) {
      const emulated = "BUFF_STATUS, BUS_RESET, SETUP_REQ and DEV_SOF";
      throw new Violation("not-emulated", `Of USB's interrupts, only ${emulated} are emulated`);
    }
    if (offset === EP_ABORT && value !== 0 && this.hasErratumE2) {
      throw misuse("EP_ABORT never clears on this revision of the chip (erratum RP2040-E2)");
    }
    if (offset !== MAIN_CTRL || !(value & CONTROLLER_EN) || this.isEnabled) return;
    this.buffers.checkCleared();
    const { usbHz, sysHz } = this.clocks;
    if (Math.abs(usbHz / USB_HZ - 1) > 0.0025) {
      throw new Violation("clock-setup", `USB needs a clk_usb of 48 MHz, not ${megahertz(usbHz)}`);
    }
    if (sysHz < 1.1 * usbHz) {
      const problem = `clk_sys is ${megahertz(sysHz)}, but USB needs it 10% above clk_usb`;
      throw new Violation("clock-setup", `${problem} (erratum RP2040-E16)`);
    }
  }

  private rawInterrupts(): number {
    const status = this.get(SIE_STATUS);
    return (
      (this.get(BUFF_STATUS) ? INTERRUPT_BUFF_STATUS : 0) |
      (status & BUS_RESET ? INTERRUPT_BUS_RESET : 0) |
      (status & SETUP_REC ? INTERRUPT_SETUP_REQ : 0) |
      (this.hasNewFrame ? INTERRUPT_DEV_SOF : 0)
    );
  }

  private interrupts(): number {
    return (this.rawInterrupts() & this.get(INTE)) | this.get(INTF);
  }

  private update(): void {
    this.setInterrupt(this.interrupts() !== 0);
    // A Pico does not wire VBUS to the controller, which pulls up only if it believes in it.
    const isAttached =
      this.isEnabled &&
      (this.get(SIE_CTRL) & PULLUP_EN) !== 0 &&
      this.get(USB_MUXING) === TO_PHY_AND_SOFTCON &&
      (this.get(USB_PWR) & VBUS_FORCED) === VBUS_FORCED;
    if (isAttached === this.isAttached) return;
    this.isAttached = isAttached;
    this.changes.emit();
  }
}
