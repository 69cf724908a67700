// Lends an emulated USB device to QEMU, by the usbredir protocol with none of its capabilities.
// QEMU keeps SET_ADDRESS to itself and sends whole transfers, which this cuts into packets.

import type { Socket } from "node:net";
import type { Pico } from "../../src/emulator/rp2040/pico.ts";
import { NS_PER_MS } from "../../src/emulator/scheduler.ts";
import { UsbBus } from "../../src/emulator/usb/bus.ts";
import { controlTransfer, Pipe } from "../../src/emulator/usb/transfers.ts";

// prettier-ignore
const Type = {
  Hello: 0, Connect: 1, Disconnect: 2, Reset: 3, Interfaces: 4, Endpoints: 5, Configure: 6,
  Configured: 8, StartInterrupts: 15, StopInterrupts: 16, InterruptStatus: 17, Cancel: 21,
  Control: 100, Bulk: 101,
};
const Result = { Done: 0, Cancelled: 1, "no answer": 3, stall: 4 };
const HEADER_BYTES = 12;
const ADDRESS = 9;
const PACKET_BYTES = 64;
const FULL_SPEED = 1;
const NO_ENDPOINT = 255;

const resultOf = (outcome) => (typeof outcome === "string" ? Result[outcome] : Result.Done);

export function redirectUsb({ scheduler, chip: { usb: device } }: Pico, socket: Socket) {
  const bus = new UsbBus(scheduler, device);
  /** By endpoint address: its pipe, and the transfers that wait for it. */
  const lanes = new Map();

  function send(type: number, id: number, ...parts: ArrayLike<number>[]) {
    const body = Buffer.concat(parts.map((part) => Uint8Array.from(part)));
    socket.write(Buffer.concat([Buffer.from(Uint32Array.of(type, body.length, id).buffer), body]));
  }

  function laneOf(endpoint: number) {
    const pipe = new Pipe(ADDRESS, endpoint & 0xf, PACKET_BYTES);
    if (!lanes.has(endpoint)) lanes.set(endpoint, { pipe, waiting: [] });
    return lanes.get(endpoint);
  }

  function startNext(lane) {
    if (lane.stop || lane.waiting.length === 0) return;
    function* work() {
      yield* lane.waiting[0].script;
      lane.waiting.shift();
      lane.stop = undefined;
      startNext(lane);
    }
    lane.stop = bus.run(work());
  }

  function queue(endpoint: number, script, id?: number) {
    laneOf(endpoint).waiting.push({ script, id });
    startNext(laneOf(endpoint));
  }

  function cancel(id: number) {
    for (const [endpoint, lane] of lanes) {
      const index = endpoint === 0 ? -1 : lane.waiting.findIndex((each) => each.id === id);
      if (index < 0) continue;
      if (index === 0) lane.stop = void lane.stop();
      // Stopping lets a packet on the wire arrive, which may have completed the transfer.
      if (lane.waiting[index]?.id !== id) continue;
      lane.waiting.splice(index, 1);
      send(Type.Bulk, id, [endpoint, Result.Cancelled, 0, 0, 0, 0, 0, 0]);
      startNext(lane);
    }
  }

  const control = (request) => controlTransfer(ADDRESS, PACKET_BYTES, request);
  const descriptor = (type: number) =>
    control({ requestType: 0x80, request: 6, value: type << 8, data: 255 });

  function* reset() {
    bus.stopFrames();
    device.busReset();
    yield 10 * NS_PER_MS;
    bus.startFrames();
    yield 10 * NS_PER_MS;
    yield* controlTransfer(0, PACKET_BYTES, { requestType: 0, request: 5, value: ADDRESS });
    yield 2 * NS_PER_MS;
  }

  function* connect() {
    yield* reset();
    const about = (yield* descriptor(1)) as Uint8Array;
    const bytes = (yield* descriptor(2)) as Uint8Array;
    const interfaces = new Uint8Array(4 + 4 * 32);
    const endpoints = new Uint8Array(3 * 32).fill(NO_ENDPOINT, 0, 32);
    endpoints[0] = endpoints[16] = 0;
    for (let at = 0; at < bytes.length; at += bytes[at]) {
      const [, type, number, attributes, , ...more] = bytes.subarray(at, at + bytes[at]);
      if (type === 4) {
        const index = 4 + interfaces[0]++;
        [number, ...more.slice(0, 3)].forEach((value, i) => (interfaces[index + 32 * i] = value));
      } else if (type === 5) {
        const index = ((number & 0x80) >> 3) | (number & 0xf);
        const facts = [attributes & 3, more[1], interfaces[3 + interfaces[0]]];
        facts.forEach((value, i) => (endpoints[index + 32 * i] = value));
      }
    }
    send(Type.Interfaces, 0, interfaces);
    send(Type.Endpoints, 0, endpoints);
    send(Type.Connect, 0, [FULL_SPEED], about.subarray(4, 7), about.subarray(8, 12));
  }

  function* configure(id: number, value: number) {
    const outcome = yield* control({ requestType: 0, request: 9, value });
    for (const { pipe } of lanes.values()) pipe.toggle = 0;
    send(Type.Configured, id, [resultOf(outcome), value]);
  }

  function* controlPacket(id: number, body: Buffer) {
    const [, request, requestType] = body;
    const [value, index, length] = [4, 6, 8].map((at) => body.readUInt16LE(at));
    const isRead = requestType >= 0x80;
    const data = isRead ? length : body.subarray(10);
    const outcome = yield* control({ requestType, request, value, index, data });
    const reply = typeof outcome === "string" ? [] : outcome;
    body[3] = resultOf(outcome);
    if (isRead) body.writeUInt16LE(reply.length, 8);
    send(Type.Control, id, body.subarray(0, 10), reply);
  }

  function* bulkPacket(id: number, body: Buffer) {
    const { pipe } = laneOf(body[0]);
    const isRead = body[0] >= 0x80;
    const reply = [];
    for (let done = 0; done < body.readUInt16LE(2); done += PACKET_BYTES) {
      const piece = body.subarray(8 + done, 8 + done + PACKET_BYTES);
      const outcome = yield* isRead ? pipe.read() : pipe.write(piece);
      body[1] = resultOf(outcome);
      if (typeof outcome === "string") break;
      if (reply.push(...outcome) < done + PACKET_BYTES && isRead) break;
    }
    if (isRead) body.writeUInt16LE(reply.length, 2);
    send(Type.Bulk, id, body.subarray(0, 8), reply);
  }

  function handle(type: number, id: number, body: Buffer) {
    if (type === Type.Hello) queue(0, connect());
    else if (type === Type.Reset) queue(0, reset());
    else if (type === Type.Configure) queue(0, configure(id, body[0]));
    else if (type === Type.Control) queue(0, controlPacket(id, body));
    else if (type === Type.Bulk) queue(body[0], bulkPacket(id, body), id);
    else if (type === Type.Cancel) cancel(id);
    else if (type === Type.StartInterrupts || type === Type.StopInterrupts) {
      send(Type.InterruptStatus, id, [Result.Done, body[0]]);
    } else throw new Error(`QEMU sent usbredir packet ${type}`);
  }

  let unread = Buffer.alloc(0);
  socket.on("data", (bytes) => {
    unread = Buffer.concat([unread, bytes]);
    while (unread.length >= HEADER_BYTES) {
      const end = HEADER_BYTES + unread.readUInt32LE(4);
      if (unread.length < end) return;
      const body = Buffer.from(unread.subarray(HEADER_BYTES, end));
      handle(unread.readUInt32LE(0), unread.readUInt32LE(8), body);
      unread = unread.subarray(end);
    }
  });
  device.changes.add(() => {
    if (device.isAttached) return;
    bus.clear();
    send(Type.Disconnect, 0);
  });
  send(Type.Hello, 0, Buffer.from("purslane".padEnd(64, "\0")), [0, 0, 0, 0]);
}
