// RPC on the console UART. Its frames join the logs' queue whole, so the two never interleave.

import { consoleUart } from "../../boards/current.ts";
import { staticAssert } from "../../core/comptime.ts";
import { encodeFrame } from "../../core/hdlc-encoder.ts";
import { requiredBufferSizeForFrameSize, RPC_ADDRESS } from "../../core/hdlc-format.ts";
import { fixedMtu, type Channel, type ChannelOutput } from "../../core/rpc/channel.ts";
import { FrameReceiver } from "../../core/rpc/frame-receiver.ts";
import { DEFAULT_CHANNEL_ID } from "../../core/rpc/packet.ts";
import { Server, type RpcServer, type RpcServerOptions } from "../../core/rpc/server.ts";
import type { Service } from "../../core/rpc/service.ts";
import { CONSOLE_BAUD_RATE, LOG_QUEUE_BYTES, RPC_MTU } from "../../core/settings.ts";
import { Status } from "../../core/status.ts";
import { micros } from "../../io/clock.ts";
import { nap } from "../../io/deadline.ts";
import { maskInterrupts, restoreInterrupts } from "../../io/interrupts.ts";
import { Signal } from "../../io/signal.ts";
import { consoleHasReader } from "./console-reader.ts";

/** RPC leaves this much of the queue free, so that a busy stream costs no logs. */
const LOG_RESERVE_BYTES = Math.min(LOG_QUEUE_BYTES >> 2, LOG_QUEUE_BYTES - RPC_MTU);
/** Twice the time that a full queue takes to send, at ten bits a byte. */
const SEND_TIMEOUT_US = Math.min(Math.ceil((LOG_QUEUE_BYTES * 20e6) / CONSOLE_BAUD_RATE), 60e6);
const NAP_US = 500;

const PACKET_BYTES = fixedMtu(RPC_MTU);
const RECEIVE_BYTES = requiredBufferSizeForFrameSize(RPC_MTU);

const frame = new Uint8Array(RPC_MTU);
const received = new Uint8Array(RECEIVE_BYTES);
const hasWork = new Signal();

export const consoleReceiver: FrameReceiver = new FrameReceiver(received);

/**
 * Whether a frame of this size would go without waiting.
 * @native
 */
export function consoleHasRoom(frameBytes: number): boolean {
  return consoleUart.transmitQueue.free() - LOG_RESERVE_BYTES >= frameBytes;
}

/** @native */
function tryToQueueFrame(size: number): boolean {
  const state = maskInterrupts();
  // Not every engine has real interrupts to move the queue along.
  if (!consoleHasRoom(size)) consoleUart.handleInterrupt();
  const fits = consoleHasRoom(size);
  if (fits) {
    consoleUart.transmitQueue.write(frame, 0, size);
    consoleUart.startTransmit();
  }
  restoreInterrupts(state);
  return fits;
}

/** @native @ram */
function sendPacket(packet: Uint8Array, size: number): Status {
  const frameSize = encodeFrame(RPC_ADDRESS, packet, size, frame, 0);
  const startUs = micros();
  while (!tryToQueueFrame(frameSize)) {
    if (!consoleHasReader()) return Status.Unavailable;
    if ((micros() - startUs) >>> 0 > SEND_TIMEOUT_US) return Status.DeadlineExceeded;
    nap(NAP_US);
  }
  return Status.Ok;
}

/**
 * One packet for each turn of the event loop, so that handlers and timers run between packets.
 * @returns where its payload starts in `received`, or -1.
 * @native @ram
 */
function nextPacket(): number {
  const found = consoleReceiver.next(consoleUart.receiveQueue);
  if (consoleUart.receiveQueue.size() > 0) hasWork.raise();
  return found ? consoleReceiver.decoder.payloadStart : -1;
}

/** A server on channels of your own. Give each packet that arrives to its `processPacket`. */
export function createRpcServer(
  services: readonly Service[],
  channels: readonly Channel[],
  options?: RpcServerOptions,
): RpcServer {
  return new Server(services, channels, micros, options);
}

/** Serves on channel 1 of the console UART, and takes every byte that arrives there. */
export function serveRpc(services: readonly Service[], options?: RpcServerOptions): RpcServer {
  staticAssert(
    RPC_MTU <= LOG_QUEUE_BYTES,
    "an RPC frame must fit the console's queue: raise logQueueBytes or lower rpcMtu",
  );
  const output: ChannelOutput = { maxPacketBytes: PACKET_BYTES, send: sendPacket };
  const server = createRpcServer(services, [{ id: DEFAULT_CHANNEL_ID, output }], options);
  const decoder = consoleReceiver.decoder;
  hasWork.listen(() => {
    const start = nextPacket();
    if (start >= 0) void server.processPacket(received, start, decoder.payloadEnd);
  });
  consoleUart.watchReceived(hasWork);
  hasWork.raise();
  return server;
}
