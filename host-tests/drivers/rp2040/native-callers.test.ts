import { readFileSync } from "node:fs";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { MemoryPart } from "../../../src/emulator/parts/memory.ts";
import { EmulatedBoard } from "../../../src/testing/emulated-board.ts";
import { buildFirmware } from "../../support/firmware.ts";

const firmware = await buildFirmware(
  readFileSync(new URL("firmware/native-callers.ts", import.meta.url), "utf8"),
);

async function start(command: string) {
  const board = await EmulatedBoard.boot(firmware);
  board.connectPins(2, 3);
  board.connectPins(8, 9);
  board.attach(new MemoryPart(0x50));
  board.write(command);
  return board;
}

const messagesOf = (board: EmulatedBoard) => board.logs.map(({ message }) => message.trim());

test("a handler uses all four interfaces, on a bus that the application uses too", async () => {
  const board = await start("h");
  const { message } = await board.waitForLog("rounds");
  const [rounds, busy, wrong] = message.match(/\d+/g)!.map(Number);
  assert.is(wrong, 0);
  assert.ok(busy > 0 && rounds > busy + 10, message);
  assert.match(message, "OK");
  assert.match(Buffer.from(board.output).toString(), "größe\r\n");
});

test("each driver that was never enabled says so once", async () => {
  const board = await start("n");
  await board.runFor(200);
  assert.equal(
    messagesOf(board),
    ["GP2", "UART1", "I2C0"].map(
      (name) => `a driver does nothing until enable() is called on it: ${name}`,
    ),
  );
});

for (const command of ["i", "j"]) {
  test(`long logs and writes stay whole while a handler logs (${command})`, async () => {
    const board = await start(command);
    const ticks = Number((await board.waitForLog("interleaved")).message.split(" ")[1]);
    const messages = messagesOf(board);
    const output = Buffer.from(board.output).toString("latin1");
    for (let i = 0; i < 12; i++) {
      const text = String.fromCharCode(97 + i).repeat(120);
      assert.ok(messages.includes(`long ${text} ${text}`), `log ${i}`);
      assert.ok(output.includes(String.fromCharCode(65 + i).repeat(399)), `write ${i}`);
    }
    assert.ok(ticks >= 12);
    assert.equal(
      messages.filter((message) => message.startsWith("tick")),
      Array.from({ length: ticks }, (_, i) => `tick ${i}`),
    );
    const times = board.logs.map(({ timeUs }) => timeUs!);
    assert.equal(
      times,
      [...times].sort((a, b) => a - b),
    );
  });
}

test("a program's own interpreted initiator, UART and overrides still serve the library's classes", async () => {
  const board = await EmulatedBoard.boot(
    await buildFirmware(`
      import { board } from "purslane/board";
      import { Address, Initiator, RegisterDevice, type Message } from "purslane/i2c";
      import { log } from "purslane/log";
      import { Status } from "purslane/status";
      import { UartSysIo } from "purslane/sys-io";
      import type { Uart } from "purslane/uart";
      const seen: string[] = [];
      class Tracer extends Initiator {
        protected doTransferFor(messages: readonly Message[], timeoutMs: number): Status {
          seen.push(messages.map(({ bytes, isRead }) => (isRead ? "r" : "w") + bytes.length).join(""));
          return board.i2c.transferFor(messages, timeoutMs);
        }
      }
      class Paged extends RegisterDevice {
        override readRegisters(register: number, buffer: Uint8Array, timeoutMs: number): Status {
          seen.push("page" + JSON.stringify([register]));
          return super.readRegisters(register + 16, buffer, timeoutMs);
        }
      }
      void board.i2c.enable();
      const address = Address.sevenBit(0x50);
      const traced = new RegisterDevice(new Tracer({}), address);
      void traced.writeRegister16(17, 0x1234, 10.5);
      const values = [traced.readRegister16(17, 10), new Paged(board.i2c, address).readRegister16(1, 10)];
      void (await traced.readAsync(new Uint8Array(3), 10));
      const uart = { write: (bytes: Uint8Array) => (seen.push("u" + bytes.join()), Status.Ok) };
      void new UartSysIo(uart as Uart).writeByte(65);
      log.info("seen %s %s", seen.join(" "), values.map(({ value }) => value?.toString(16)).join());`),
  );
  board.attach(new MemoryPart(0x50));
  assert.is((await board.waitForLog("seen")).message, "seen w3 w1r2 page[1] r3 u65 1234,1234");
});

test.run();
