import { Status } from "../../core/status.ts";
import { State, type DigitalOut } from "../../io/digital-io/digital-io.ts";
import { Address } from "../../io/i2c/address.ts";
import type { Initiator } from "../../io/i2c/initiator.ts";
import type { SpiDevice } from "../../io/spi/device.ts";
import { sleep } from "../../io/time.ts";
import { Framebuffer } from "./framebuffer.ts";

export interface Ssd1306Options {
  /** 64 by default. */
  readonly height?: 32 | 64;
  /** Turns the picture by half a turn. */
  readonly upsideDown?: boolean;
  /** The module's RES pin, as a line with `Polarity.ActiveLow`. */
  readonly reset?: DigitalOut;
}

export interface Ssd1306I2cOptions extends Ssd1306Options {
  /** 0x3c or 0x3d: 0x3c by default. */
  readonly address?: number;
}

export interface Ssd1306SpiOptions extends Ssd1306Options {
  /** The module's D/C pin, which is high for data. */
  readonly dc: DigitalOut;
}

/** Sends a packet: I2C's control byte, then commands or pixels. */
interface Link {
  enable(): Status;
  send(packet: Uint8Array): Promise<Status>;
}

// Commands and their values are from Solomon Systech's datasheet.
const COMMANDS = 0x00;
const DATA = 0x40;

const ADDRESSING_MODE = 0x20;
const COLUMN_RANGE = 0x21;
const PAGE_RANGE = 0x22;
const STOP_SCROLLING = 0x2e;
const START_LINE = 0x40;
const CONTRAST = 0x81;
const CHARGE_PUMP = 0x8d;
const SEGMENT_REMAP = 0xa0;
const FOLLOW_RAM = 0xa4;
const INVERSE = 0xa6;
const MULTIPLEX_RATIO = 0xa8;
const DISPLAY_ON = 0xae;
const COM_SCAN = 0xc0;
const DISPLAY_OFFSET = 0xd3;
const COM_PINS = 0xda;

const PUMP_ON = 0x14;
const WIDTH = 128;
const DEFAULT_ADDRESS = 0x3c;
const DEFAULT_CONTRAST = 0x7f;
/** A frame takes 93 ms at 100 kHz. */
const TIMEOUT_MS = 1000;
const RESET_MS = 1;

/** An OLED module 128 pixels wide. Draw on it, then `show` the picture. */
export class Ssd1306 extends Framebuffer {
  private isSetUp: boolean = false;
  private contrast: number = DEFAULT_CONTRAST;
  private isInverted: boolean = false;
  private isOn: boolean = true;
  private lastUpdate: Promise<Status> = Promise.resolve(Status.Ok);
  /** An update with the picture that has not begun, and so will show what is drawn until then. */
  private nextFrame: Promise<Status> | undefined = undefined;

  /** @internal Use `ssd1306OnI2c` or `ssd1306OnSpi`. */
  constructor(
    private readonly link: Link,
    private readonly options: Ssd1306Options,
    height: number = options.height === 32 ? 32 : 64,
    private readonly frame: Uint8Array = new Uint8Array(1 + (WIDTH * height) / 8),
  ) {
    super(WIDTH, height, frame.subarray(1));
    frame[0] = DATA;
  }

  /**
   * Sends the picture, while the event loop goes on. The first call, and the first after a failure,
   * enables the bus and sets the module up.
   */
  show(): Promise<Status> {
    return (this.nextFrame ??= this.update(true));
  }

  /** 0 to 255. */
  setContrast(contrast: number): Promise<Status> {
    if ((contrast & 0xff) !== contrast) return Promise.resolve(Status.InvalidArgument);
    this.contrast = contrast;
    return this.update(false);
  }

  setInverted(isInverted: boolean): Promise<Status> {
    this.isInverted = isInverted;
    return this.update(false);
  }

  /** Off, it keeps its picture and draws a few microamps. */
  setOn(isOn: boolean): Promise<Status> {
    this.isOn = isOn;
    return this.update(false);
  }

  private update(hasPicture: boolean): Promise<Status> {
    const run = (): Promise<Status> => this.runUpdate(hasPicture);
    return (this.lastUpdate = this.lastUpdate.then(run, run));
  }

  private async runUpdate(hasPicture: boolean): Promise<Status> {
    if (hasPicture) this.nextFrame = undefined;
    const wasSetUp = this.isSetUp;
    let status = wasSetUp ? Status.Ok : await this.setUp();
    // Its memory starts as noise, so the picture goes before the panel is lit.
    if (status === Status.Ok && (hasPicture || !wasSetUp)) status = await this.sendPicture();
    if (status === Status.Ok && !(hasPicture && wasSetUp)) {
      const looks = [CONTRAST, this.contrast, INVERSE | +this.isInverted, DISPLAY_ON | +this.isOn];
      status = await this.command(looks);
    }
    this.isSetUp = status === Status.Ok;
    return status;
  }

  private async setUp(): Promise<Status> {
    const { height = 64, upsideDown, reset } = this.options;
    let status = height === this.height ? this.link.enable() : Status.InvalidArgument;
    if (status === Status.Ok && reset) status = await pulse(reset);
    if (status !== Status.Ok) return status;
    // prettier-ignore
    return this.command([
      DISPLAY_ON | 0,
      STOP_SCROLLING,
      MULTIPLEX_RATIO, height - 1,
      DISPLAY_OFFSET, 0,
      START_LINE,
      SEGMENT_REMAP | (upsideDown ? 0 : 1),
      COM_SCAN | (upsideDown ? 0 : 8),
      // A tall panel has its rows on alternate sides of the chip.
      COM_PINS, height === 64 ? 0x12 : 0x02,
      ADDRESSING_MODE, 0,
      FOLLOW_RAM,
      CHARGE_PUMP, PUMP_ON,
    ]);
  }

  private async sendPicture(): Promise<Status> {
    const lastPage = this.height / 8 - 1;
    const status = await this.command([COLUMN_RANGE, 0, WIDTH - 1, PAGE_RANGE, 0, lastPage]);
    return status === Status.Ok ? this.link.send(this.frame) : status;
  }

  private command(bytes: number[]): Promise<Status> {
    return this.link.send(new Uint8Array([COMMANDS].concat(bytes)));
  }
}

async function pulse(line: DigitalOut): Promise<Status> {
  let status = line.enable();
  for (const state of [State.Active, State.Inactive]) {
    if (status === Status.Ok) status = line.setState(state);
    await sleep(RESET_MS);
  }
  return status;
}

export function ssd1306OnI2c(bus: Initiator, options: Ssd1306I2cOptions = {}): Ssd1306 {
  const address = Address.sevenBit(options.address ?? DEFAULT_ADDRESS);
  const link: Link = {
    enable: () => bus.enable(),
    send: (packet) => bus.writeAsync(address, packet, TIMEOUT_MS),
  };
  return new Ssd1306(link, options);
}

/** The part allows 10 MHz, in mode 0 or 3. */
export function ssd1306OnSpi(device: SpiDevice, options: Ssd1306SpiOptions): Ssd1306 {
  const { dc } = options;
  const link: Link = {
    enable() {
      const status = dc.enable();
      return status === Status.Ok ? device.enable() : status;
    },
    send(packet) {
      const status = dc.setState(packet[0] === DATA ? State.Active : State.Inactive);
      return status === Status.Ok ? device.writeAsync(packet.subarray(1)) : Promise.resolve(status);
    },
  };
  return new Ssd1306(link, options);
}
