// What RPC costs on the Pico image: busy cycles of a call, and flash and RAM.
import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { buildFirmware } from "../host-tests/support/firmware.ts";
import { packetSplitter } from "../host-tests/support/rpc.ts";
import { EchoService } from "../src/core/rpc/echo.pb.ts";
import { PacketType } from "../src/core/rpc/packet.ts";
import { decodePacket, packetFrame } from "../src/host/rpc/packets.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";

const CALLS = 500;
const CYCLES_PER_US = 125;
const ECHO = { channelId: 1, serviceId: EchoService.id, methodId: EchoService.methods[0].id };

function program(services: string[]): string {
  const names = [...services, "serveRpc"].join(", ");
  return `
    import { log } from "purslane/log";
    import { collectGarbage, memoryInUse } from "purslane/system";
    ${services.length > 0 ? `import { ${names} } from "purslane/rpc"; serveRpc([${services}]);` : ""}
    setTimeout(() => {
      collectGarbage();
      log.info("heap %d", memoryInUse());
    });`;
}

async function start(services: string[]) {
  const firmware = await buildFirmware(program(services));
  const board = await EmulatedBoard.boot(firmware);
  const heap = Number((await board.waitForLog("heap")).message.split(" ")[1]);
  return { board, heap, flash: statSync(firmware.imagePath).size / 2 };
}

/** From the request's first bit to the reply's last, with interrupts and collections. */
async function measureEcho(board: EmulatedBoard, length: number) {
  const payload = Uint8Array.of(10, length, ...Buffer.alloc(length, "purslane"));
  let replies = 0;
  const stop = board.pico.onOutput(
    packetSplitter((bytes) => {
      assert.deepEqual(decodePacket(bytes)?.payload, payload);
      replies++;
    }),
  );
  const before = board.pico.busyCycles;
  for (let callId = 1; callId <= CALLS; callId++) {
    board.write(packetFrame({ type: PacketType.Request, ...ECHO, callId, payload }));
    await board.waitUntil(() => replies === callId);
  }
  stop();
  const cycles = (board.pico.busyCycles - before) / CALLS;
  return { cycles: Math.round(cycles), "us at 125 MHz": Math.round(cycles / CYCLES_PER_US) };
}

const bare = await start([]);
const echo = await start(["echoService"]);
const all = await start(["echoService", "logService", "deviceService"]);

console.table({
  "Echo of 5 bytes": await measureEcho(echo.board, 5),
  "Echo of 63 bytes": await measureEcho(echo.board, 63),
});

const added = ({ flash, heap }: typeof bare) => ({
  "flash bytes added": flash - bare.flash,
  "heap bytes added": heap - bare.heap,
});
console.table({ "Serving Echo": added(echo), "All three built-in services": added(all) });
await Promise.all([bare, echo, all].map(({ board }) => board.close()));
