import { FrameDecoder, RPC_ADDRESS } from "../../src/core/hdlc.ts";
import { HdlcChannelOutput } from "../../src/core/rpc/channel.ts";
import { Server } from "../../src/core/rpc/server.ts";
import { Status } from "../../src/core/status.ts";
import { decodePacket } from "../../src/host/rpc/packets.ts";
import { fakeDevice } from "./serial.ts";

/** For the Maths service of TEST_PROTO. */
export const MATHS_HANDLERS = {
  mirror: (request) => request,
  double: ({ value }) => ({ value: 2 * value }),
  count({ value: last }, call) {
    for (let value = 1; value <= last; value++) void call.write({ value });
  },
  async sum(call) {
    let value = 0;
    for (let request; (request = await call.read());) value += request.value;
    return { value };
  },
  async negate(call) {
    for (let request; (request = await call.read());) void call.write({ value: -request.value });
  },
};

/** Calls `onPacket` with each RPC packet in the bytes that the result is given. */
export function packetSplitter(onPacket: (bytes: Uint8Array) => void) {
  const decoder = new FrameDecoder(new Uint8Array(1 << 16));
  return (bytes: Uint8Array) => {
    for (let position = 0; position < bytes.length;) {
      position = decoder.process(bytes, position, bytes.length);
      if (decoder.status === Status.Ok && decoder.address() === RPC_ADDRESS) {
        onPacket(decoder.payload().slice());
      }
    }
  };
}

/** A link to a server in this process. `received` holds the packets that the host sent. */
export function loopback(services) {
  const device = fakeDevice();
  const writer = { write: (frame) => (device.send(frame.slice()), Status.Ok) };
  const server = new Server(services, [{ id: 1, output: new HdlcChannelOutput(writer) }], () => 0);
  const received = [];
  const take = packetSplitter((bytes) => {
    received.push(decodePacket(bytes));
    void server.processPacket(bytes);
  });
  return {
    server,
    received,
    send: device.send,
    onData: device.onData,
    write: async (bytes) => take(bytes),
    async close() {},
  };
}
