import type { Steps } from "../process.ts";
import type { I2cSignalling } from "../wires/i2c-signalling.ts";
import { AbortSource, Command, Con } from "./i2c-registers.ts";

/** The register side of the controller, as one transfer sees it. */
export interface CommandSource {
  readonly control: number;
  readonly target: number;
  readonly abortRequested: boolean;
  readonly canReceive: boolean;
  /** The next command, left in the FIFO. */
  peek(): number | undefined;
  take(): void;
  /** The command that was taken has been carried out. */
  complete(): void;
  receive(byte: number, isFirst: boolean): void;
  abort(source: AbortSource): void;
}

const TEN_BIT_PREFIX = 0xf0;
const isRead = (command: number): boolean => (command & Command.Read) !== 0;

/** Turns commands into one transfer, from its START to its STOP. */
export function* transfer(wires: I2cSignalling, source: CommandSource, first: number): Steps {
  yield* wires.start();
  const failure = yield* runCommands(wires, source, first);
  // A NACK is reported before the STOP, which is why drivers must await STOP_DET.
  if (failure !== undefined) source.abort(failure);
  yield* wires.stop();
}

function* runCommands(
  wires: I2cSignalling,
  source: CommandSource,
  first: number,
): Steps<AbortSource | undefined> {
  let command = first;
  let addressed = false;
  for (;;) {
    const failure = addressed ? undefined : yield* sendAddress(wires, source, isRead(command));
    if (failure !== undefined) return failure;

    if (isRead(command)) {
      const byte = yield* wires.readByte();
      yield { until: () => source.canReceive || source.abortRequested };
      source.receive(byte, !addressed);
    } else if (!(yield* wires.writeByte(command & 0xff))) {
      return AbortSource.DataNack;
    }
    source.complete();

    const next = command & Command.Stop ? undefined : yield* nextCommand(source);
    addressed = next !== undefined && !(next & Command.Restart) && isRead(next) === isRead(command);
    if (next !== undefined && (addressed || source.control & Con.RestartEnable)) source.take();
    // Only the next command tells whether a byte that was read is the last.
    if (isRead(command)) yield* wires.acknowledge(addressed);
    if (next === undefined || !(addressed || source.control & Con.RestartEnable)) return undefined;
    if (!addressed) yield* wires.restart();
    command = next;
  }
}

/** With an empty FIFO and no STOP, the controller holds SCL low for as long as it takes. */
function* nextCommand(source: CommandSource): Steps<number | undefined> {
  const ready = (): boolean => source.abortRequested || source.peek() !== undefined;
  while (!ready()) yield { until: ready };
  return source.abortRequested ? undefined : source.peek();
}

function* sendAddress(
  wires: I2cSignalling,
  { control, target }: CommandSource,
  read: boolean,
): Steps<AbortSource | undefined> {
  if (!(control & Con.TenBitMaster)) {
    const acknowledged = yield* wires.writeByte(((target & 0x7f) << 1) | Number(read));
    return acknowledged ? undefined : AbortSource.AddressNack;
  }
  if (read && !(control & Con.RestartEnable)) return AbortSource.TenBitReadWithoutRestart;
  const high = TEN_BIT_PREFIX | ((target >> 7) & 6);
  if (!(yield* wires.writeByte(high))) return AbortSource.HighAddressNack;
  if (!(yield* wires.writeByte(target & 0xff))) return AbortSource.LowAddressNack;
  if (!read) return undefined;
  yield* wires.restart();
  return (yield* wires.writeByte(high | 1)) ? undefined : AbortSource.HighAddressNack;
}
