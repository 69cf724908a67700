// Transfers out of transactions, with the checks of toggles and lengths that a host makes.
import { Violation } from "../machine.ts";
import { NS_PER_MS } from "../scheduler.ts";
import type { Attempt, Script } from "./bus.ts";
import type { Answer } from "./device-port.ts";

export interface ControlRequest {
  readonly requestType: number;
  readonly request: number;
  readonly value?: number;
  readonly index?: number;
  /** How many bytes to read, or those to send. */
  readonly data?: number | Uint8Array;
}

/** "stall" if the device refused, and "no answer" if it kept silent or was never ready. */
export type Outcome = Uint8Array | "stall" | "no answer";

export const DEVICE_TO_HOST = 0x80;
/** What a device may take for each packet of a request (USB 2.0, 9.2.6.4). */
const PATIENCE_NS = 500 * NS_PER_MS;
const TRIES = 3;
const EMPTY = new Uint8Array(0);

export function broken(problem: string): Violation {
  return new Violation("bad-sequence", `USB: ${problem}`);
}

/** One direction of one endpoint. */
export class Pipe {
  toggle = 0;

  constructor(
    private readonly address: number,
    readonly endpoint: number,
    readonly maxPacketBytes: number,
    private readonly patienceNs?: number,
  ) {}

  *read(): Script<Outcome> {
    const answer = yield* this.attempt({ token: "in" });
    if (!answer.data) return failure(answer);
    const { bytes, toggle } = answer.data;
    const name = `EP${this.endpoint} IN`;
    if (toggle !== this.toggle) {
      throw broken(`${name} sent DATA${toggle} for DATA${this.toggle}, which a host discards`);
    }
    if (bytes.length > this.maxPacketBytes) {
      throw broken(
        `${name} sent ${bytes.length} bytes, but its packets hold ${this.maxPacketBytes}`,
      );
    }
    this.toggle ^= 1;
    return bytes;
  }

  *write(bytes: Uint8Array, token: "setup" | "out" = "out"): Script<Outcome> {
    const answer = yield* this.attempt({ token, data: { bytes, toggle: this.toggle } });
    if (answer.handshake !== "ack") return failure(answer);
    this.toggle ^= 1;
    return EMPTY;
  }

  private *attempt(token: Pick<Attempt, "token" | "data">): Script<Answer> {
    const { address, endpoint, patienceNs } = this;
    for (let tries = 1; ; tries++) {
      const answer = yield { ...token, address, endpoint, patienceNs };
      if (answer.handshake !== "silence" || tries === TRIES) return answer;
    }
  }
}

function failure({ handshake }: Answer): Outcome {
  return handshake === "stall" ? "stall" : "no answer";
}

function setupPacket(setup: ControlRequest, length: number): Uint8Array {
  const { requestType, request, value = 0, index = 0 } = setup;
  const words = [value, index, length].flatMap((word) => [word & 0xff, word >> 8]);
  return Uint8Array.of(requestType, request, ...words);
}

/** A whole request on endpoint 0: its SETUP, its data and its status. */
export function* controlTransfer(
  address: number,
  maxPacketBytes: number,
  request: ControlRequest,
): Script<Outcome> {
  const { data = 0 } = request;
  const length = typeof data === "number" ? data : data.length;
  const isRead = (request.requestType & DEVICE_TO_HOST) !== 0 && length > 0;
  const pipe = new Pipe(address, 0, maxPacketBytes, PATIENCE_NS);
  const taken = yield* pipe.write(setupPacket(request, length), "setup");
  if (typeof taken === "string") return "no answer";

  const reply: number[] = [];
  for (let done = 0; done < length; done += maxPacketBytes) {
    const packet = isRead
      ? yield* pipe.read()
      : yield* pipe.write((data as Uint8Array).subarray(done, done + maxPacketBytes));
    if (typeof packet === "string") return packet;
    if (reply.push(...packet) > length) {
      throw broken(`the host asked for ${length} bytes, and got ${reply.length}`);
    }
    if (isRead && packet.length < maxPacketBytes) break;
  }

  pipe.toggle = 1;
  const status = isRead ? yield* pipe.write(EMPTY) : yield* pipe.read();
  if (typeof status === "string") return status;
  if (status.length > 0) throw broken(`a status packet held ${status.length} bytes, not none`);
  return Uint8Array.from(reply);
}
