import { Status } from "../core/status.ts";
import {
  Polarity,
  State,
  type DigitalInOut,
  type LineOptions,
} from "../io/digital-io/digital-io.ts";
import { SpiDevice, type SpiConfig } from "../io/spi/device.ts";
import type { SpiInitiator, SpiMode } from "../io/spi/initiator.ts";
import { sleep, uptimeUs } from "../io/time.ts";
import { Checks, pattern, type ContractResult } from "./checks.ts";

export interface SpiBench {
  readonly bus: SpiInitiator;
  /** One of four lines. */
  chipSelect(mode: SpiMode, options: LineOptions): DigitalInOut;
  /** Each line selects an `SpiEchoPart` of its mode. Without them, TX is wired to RX. */
  readonly hasParts: boolean;
}

const MODES: SpiMode[] = [0, 1, 2, 3];
const SLOW_HZ = 500_000;
const FAST_HZ = 32_000_000;
/** Bytes sent and bytes kept, and how far into its buffer each array starts. */
const SHAPES = [
  [1, 1, 0, 0],
  [9, 9, 0, 0],
  [3, 40, 0, 0],
  [40, 3, 0, 0],
  [0, 33, 0, 1],
  [64, 64, 0, 0],
  [65, 65, 1, 1],
  [50, 90, 1, 0],
];

class Rig {
  readonly check: Checks = new Checks("spi");
  readonly lines: DigitalInOut[];

  constructor(readonly bench: SpiBench) {
    this.lines = MODES.map((mode) => bench.chipSelect(mode, { polarity: Polarity.ActiveLow }));
  }

  device(config: SpiConfig): SpiDevice {
    return new SpiDevice(this.bench.bus, this.lines[(config.mode ?? 0) & 3], config);
  }

  enabled(config: SpiConfig): SpiDevice {
    const device = this.device(config);
    this.check.ok("enable", device.enable());
    return device;
  }

  /** A part answers each byte on the wire with the one before it. */
  checkReply(name: string, buffer: Uint8Array, sent: Uint8Array, wordBytes: number): void {
    // A word's high byte goes first, and lies second.
    const swap = wordBytes - 1;
    const delay = this.bench.hasParts ? 1 : 0;
    const expected = buffer.map((_, i) => sent[((i ^ swap) - delay) ^ swap] ?? 0);
    this.check.bytes(name, buffer, expected);
  }

  isSelected(mode: SpiMode): boolean {
    return this.lines[mode].getState().value === State.Active;
  }
}

async function checkShapes(rig: Rig, mode: SpiMode, wordBytes: number): Promise<void> {
  const bitsPerWord = wordBytes === 1 ? 8 : 16;
  const device = rig.enabled({ frequencyHz: mode === 3 ? SLOW_HZ : FAST_HZ, mode, bitsPerWord });
  for (const [sendSize, keepSize, sendStart, keepStart] of SHAPES) {
    const name = `mode ${mode}, ${bitsPerWord} bits, ${sendSize} and ${keepSize}`;
    const bytes = pattern(sendStart + sendSize * wordBytes, mode).subarray(sendStart);
    const whole = new Uint8Array(keepStart + keepSize * wordBytes + 1);
    const buffer = whole.subarray(keepStart, whole.length - 1);
    whole.fill(0xee);
    rig.check.ok(name, device.writeRead(bytes, buffer));
    rig.checkReply(name, buffer, bytes, wordBytes);
    whole.fill(0xee);
    rig.check.ok(`${name}, awaited`, await device.writeReadAsync(bytes, buffer));
    rig.checkReply(`${name}, awaited`, buffer, bytes, wordBytes);
    rig.check.equal(`${name}: the byte after`, whole[whole.length - 1], 0xee);
  }
  rig.check.equal("deselected at the end", rig.isSelected(mode), false);
}

function checkRefusals(rig: Rig): void {
  const { check } = rig;
  const one = Uint8Array.of(1);
  const early = rig.device({ frequencyHz: SLOW_HZ });
  check.status("write before enable", early.write(one), Status.FailedPrecondition);
  for (const config of [
    { frequencyHz: 0 },
    { frequencyHz: NaN },
    { frequencyHz: 10 },
    { frequencyHz: SLOW_HZ, mode: 4 as SpiMode },
    { frequencyHz: SLOW_HZ, bitsPerWord: 9 as 8 },
  ]) {
    check.status("a bad config", rig.device(config).enable(), Status.InvalidArgument);
  }
  const wide = rig.enabled({ frequencyHz: SLOW_HZ, bitsPerWord: 16 });
  check.status("half a word", wide.write(one), Status.InvalidArgument);
  check.equal("deselected after a refusal", rig.isSelected(0), false);
  check.ok("nothing", wide.write(new Uint8Array(0)));
}

function checkRates(rig: Rig): void {
  for (const frequencyHz of [SLOW_HZ, 3 * SLOW_HZ]) {
    const device = rig.enabled({ frequencyHz, mode: 3 });
    const achievedHz = device.frequencyHz();
    rig.check.between("the rate", achievedHz, frequencyHz / 2, frequencyHz);
    const bytes = new Uint8Array(500);
    const startUs = uptimeUs();
    rig.check.ok("a timed write", device.write(bytes));
    rig.check.lasted(
      `500 bytes at ${frequencyHz} Hz`,
      startUs,
      (500 * 8 * 1000) / achievedHz - 0.01,
    );
  }
}

async function checkSharing(rig: Rig): Promise<void> {
  const { check } = rig;
  const slow = rig.enabled({ frequencyHz: SLOW_HZ, mode: 2 });
  const fast = rig.enabled({ frequencyHz: FAST_HZ, mode: 1 });
  const reply = new Uint8Array(2);
  check.status("end with no transaction", slow.endTransaction(), Status.FailedPrecondition);
  check.ok("beginTransaction", slow.beginTransaction());
  check.status("begin again", slow.beginTransaction(), Status.FailedPrecondition);
  check.ok("a write in it", slow.write(Uint8Array.of(7)));
  check.status("another device meanwhile", fast.write(reply), Status.Unavailable);
  check.status("and awaited", await fast.writeAsync(reply), Status.Unavailable);
  check.ok("a read in it", await slow.readAsync(reply));
  check.bytes("it is one selection", reply, [rig.bench.hasParts ? 7 : 0, 0]);
  check.equal("still selected", rig.isSelected(2), true);
  check.ok("endTransaction", slow.endTransaction());
  check.equal("deselected", rig.isSelected(2), false);

  const long = pattern(2000, 3);
  const [first, second] = [new Uint8Array(100), new Uint8Array(20)];
  const turns = [slow.writeReadAsync(long, first), fast.writeReadAsync(pattern(20, 9), second)];
  check.status("blocking during an awaited transfer", slow.write(reply), Status.Unavailable);
  await sleep(1);
  check.equal("timers run meanwhile", rig.isSelected(2) && !rig.isSelected(1), true);
  check.ok("the first turn", await turns[0]);
  check.ok("the second turn", await turns[1]);
  rig.checkReply("the first turn", first, long, 1);
  rig.checkReply("the second turn", second, pattern(20, 9), 1);

  const cut = slow.writeAsync(long);
  check.ok("disable the bus", rig.bench.bus.disable());
  check.status("the transfer that it cut", await cut, Status.Cancelled);
  check.equal("deselected after that", rig.isSelected(2), false);
  check.status("write on a disabled bus", slow.write(reply), Status.FailedPrecondition);
  check.ok("enable it again", rig.bench.bus.enable());
  check.ok("a transfer after that", slow.writeRead(long.subarray(0, 20), second));
  rig.checkReply("a transfer after that", second, long, 1);
  check.ok("disable a device", slow.disable());
  check.status("write on it", slow.write(reply), Status.FailedPrecondition);
  check.ok("the other goes on", fast.write(reply));
}

export async function spiContract(bench: SpiBench): Promise<ContractResult> {
  const rig = new Rig(bench);
  checkRefusals(rig);
  for (const mode of MODES) {
    await checkShapes(rig, mode, 1);
    await checkShapes(rig, mode, 2);
  }
  checkRates(rig);
  await checkSharing(rig);
  for (const line of rig.lines) rig.check.ok("disable a chip select", line.disable());
  rig.check.ok("disable", bench.bus.disable());
  return rig.check.finish();
}
