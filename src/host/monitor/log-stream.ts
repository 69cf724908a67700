// Turns the bytes of a device's console into records.
import { LOG_ADDRESS, RPC_ADDRESS, type FrameDecoder } from "../../core/hdlc.ts";
import type { DebugInfo } from "../../formats/debug-info.ts";
import { toHex } from "../../base/hex.ts";
import { isLogPacket, LogEntryReader } from "../rpc/log-entries.ts";
import { decodePacket, type RpcPacket } from "../rpc/packets.ts";
import { base64End, decodeBase64, encodeBase64 } from "../tokens/base64.ts";
import { formatToken, type TokenDatabase } from "../../formats/tokens/database.ts";
import { readToken, TOKEN_SIZE, type Detokenizer } from "../tokens/detokenizer.ts";
import { FIELD_START, splitFields } from "../tokens/fields.ts";
import type { DecodedLog } from "../tokens/log-format.ts";
import { Builds } from "./builds.ts";
import { MAX_QUOTED_BYTES } from "./limits.ts";
import { toLogRecord, wholeNumber } from "./log-record.ts";
import { describeMetadata, METADATA_BYTES } from "./metadata.ts";
import { asCleanText, readsAsText } from "./plain-text.ts";
import type { LogRecord, MonitorRecord, UnknownTokenEvent } from "../../formats/records.ts";
import { Splitter } from "./splitter.ts";

const UNKNOWN_TOKEN_HINT =
  "the database may be from another build; pass this firmware's tokens.csv with --db";
/** The module of the library's own logs. */
const LIBRARY_MODULE = "purslane";

export interface LogStreamOptions {
  detokenizer: Detokenizer;
  debugInfo?: DebugInfo;
  /** Each log frame begins with pw_log_tokenized's metadata word, little-endian. */
  metadata?: boolean;
  onRecord(record: MonitorRecord): void;
  /** Takes the frames at other addresses, which are otherwise reported as unread. */
  onFrame?(address: number, payload: Uint8Array): void;
  /** Something else reads the RPC frames, so they are not reported as unread. */
  hasRpcClient?: boolean;
  /** Told of each packet of pw.log.Logs.Listen, whose logs are decoded like any others. */
  onLogPacket?(packet: RpcPacket): void;
}

export class LogStream {
  private readonly splitter: Splitter;
  private readonly builds = new Builds();
  private readonly entries: LogEntryReader;
  private hintedDatabase: TokenDatabase | undefined;

  constructor(private readonly options: LogStreamOptions) {
    this.splitter = new Splitter({
      onFrame: (frame) => this.takeFrame(frame),
      onLine: (line) => this.takeLine(line.trimEnd()),
      onDamage: (damage) => options.onRecord(damage),
    });
    this.entries = new LogEntryReader({
      detokenizer: options.detokenizer,
      onLog: (message, details) => this.pushMessage(message, 0, message.length, details),
      onDropped: (event) => options.onRecord(event),
    });
    if (options.debugInfo) this.setDebugInfo([options.debugInfo]);
  }

  push(bytes: Uint8Array): void {
    this.splitter.push(bytes);
  }

  /** Reports any unfinished line or frame. Pushing may go on, as after a reconnection. */
  end({ discardPartial = false } = {}): void {
    this.splitter.end(discardPartial, this.options.detokenizer.prefix.charCodeAt(0));
  }

  /** Text that has no line end yet, such as a prompt. Half of a Base64 log is left out. */
  unfinishedText(): string {
    const text = this.splitter.unfinishedText();
    const isLog = text.startsWith(this.options.detokenizer.prefix) && /^.[\w+/=-]+$/.test(text);
    return isLog ? "" : text;
  }

  /** The builds that the device may be running; its boot message picks one. */
  setDebugInfo(builds: readonly DebugInfo[]): void {
    const event = this.builds.setKnown(builds);
    if (event) this.options.onRecord(event);
  }

  /**
   * Takes one message without its frame: binary, `$Base64` or plain text.
   * @param details what came with it, which overrides its own fields.
   */
  pushMessage(
    bytes: Uint8Array,
    start = 0,
    end = bytes.length,
    details?: Partial<LogRecord>,
  ): void {
    const log = this.options.detokenizer.decodeLog(bytes, start, end);
    if (log) return this.takeLog(log, details);
    const message = bytes.subarray(start, end);
    const text = asCleanText(message);
    if (text === undefined) return this.reportUnknown(message);
    if (!readsAsText(text) && !this.asBase64Message(text)) return this.reportUnknown(message, text);
    this.takeText(this.options.detokenizer.decodeLogText(text.trimEnd()), details);
  }

  private takeFrame(frame: FrameDecoder): void {
    const { options } = this;
    const { buffer, payloadStart, payloadEnd } = frame;
    if (frame.addressLow !== LOG_ADDRESS || frame.addressHigh !== 0) {
      this.takeOtherFrame(frame.address(), frame.payload().slice());
    } else if (options.metadata && payloadEnd - payloadStart >= METADATA_BYTES) {
      const word = readToken(buffer, payloadStart, payloadEnd);
      const details = describeMetadata(word, options.detokenizer);
      this.pushMessage(buffer, payloadStart + METADATA_BYTES, payloadEnd, details);
    } else {
      this.pushMessage(buffer, payloadStart, payloadEnd);
    }
  }

  private takeOtherFrame(address: number, payload: Uint8Array): void {
    const { options } = this;
    const packet = address === RPC_ADDRESS ? decodePacket(payload) : undefined;
    if (packet && isLogPacket(packet)) options.onLogPacket?.(packet);
    const heldLogs = packet && this.entries.takePacket(packet);
    if (options.onFrame) return options.onFrame(address, payload);
    if (heldLogs || (options.hasRpcClient && address === RPC_ADDRESS)) return;
    const bytes = toHex(payload.subarray(0, MAX_QUOTED_BYTES));
    options.onRecord({ event: "unread-frame", address, bytes });
  }

  private takeLine(text: string): void {
    const log = this.options.detokenizer.decodeLogText(text);
    if (log.message !== text || this.asBase64Message(text)) this.takeText(log);
    else this.options.onRecord({ event: "text", text });
  }

  private asBase64Message(text: string): Uint8Array | undefined {
    const { prefix } = this.options.detokenizer;
    if (!text.startsWith(prefix) || base64End(text, 1) !== text.length) return undefined;
    const bytes = decodeBase64(text, 1);
    return bytes.length >= TOKEN_SIZE ? bytes : undefined;
  }

  private takeText(log: DecodedLog, details?: Partial<LogRecord>): void {
    if (log.token !== undefined) return this.takeLog(log, details);
    const { message } = log;
    const unknown = this.asBase64Message(message);
    if (unknown) return this.reportUnknown(unknown);

    // A message with fields after other text, such as a timestamp that a terminal program added.
    const fieldsAt = message.indexOf(`${FIELD_START}msg♦`);
    if (fieldsAt <= 0) return this.takeLog(log, details);
    const inner = splitFields(message.slice(fieldsAt));
    const whole = message.slice(0, fieldsAt) + inner.message;
    this.takeLog({ ...log, message: whole, fields: inner.fields }, details);
  }

  private takeLog(log: DecodedLog, details?: Partial<LogRecord>): void {
    const { options, builds } = this;
    const record = toLogRecord(log);
    if (details) {
      const fields = record.fields && { ...record.fields, ...details.fields };
      Object.assign(record, details, fields && { fields });
    }
    if (!this.takeNotice(record)) options.onRecord(builds.locate(record, log.token));
  }

  /** The library's own messages become events. Anyone may use their fields' names. */
  private takeNotice({ message, module, fields, timeUs }: LogRecord): boolean {
    if (!fields || module !== LIBRARY_MODULE) return false;
    const { options } = this;
    const time = timeUs === undefined ? {} : { timeUs };
    const count = wholeNumber(fields.dropped);
    if (count && message === `${count} logs dropped`) {
      options.onRecord({ event: "dropped", count, ...time });
      return true;
    }
    if (!/^[0-9a-f]{8}$/.test(fields.build) || message !== `boot, build ${fields.build}`)
      return false;
    options.onRecord({ event: "boot", build: fields.build, ...time });
    const otherBuild = this.builds.setDeviceBuild(fields.build);
    if (otherBuild) options.onRecord(otherBuild);
    return true;
  }

  private reportUnknown(message: Uint8Array, text?: string): void {
    const { database, prefix } = this.options.detokenizer;
    const event: UnknownTokenEvent = {
      event: "unknown-token",
      token: formatToken(readToken(message, 0, message.length) >>> 0),
      bytes: toHex(message),
      base64: prefix + encodeBase64(message),
    };
    if (text !== undefined) event.text = text;
    if (this.hintedDatabase !== database) event.hint = UNKNOWN_TOKEN_HINT;
    this.hintedDatabase = database;
    this.options.onRecord(event);
  }
}
