import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { EmulatedBoard } from "../../src/testing/emulated-board.ts";
import { compileProgram } from "../emulator/support/program.ts";
import { scratchFolder } from "../support/scratch.ts";

// Tokens 1, 2 and 3, as Base64 lines.
const { imagePath } = compileProgram(`
  void on_fault(unsigned* frame) { print("$AwAAAA==\\n"); reboot(); }
  void run(void) {
    print("$AQAAAA==\\n");
    for (;;) {
      char c = get();
      if (c == 'p') print(REG(0xd0000004) >> 7 & 1 ? "$AgAAAAI=\\n" : "$AgAAAAA=\\n");
      else if (c == '!') { print("$AwAAAA==\\n"); reboot(); }
      else if (c == '?') (void)REG(0x30000000);
      else if (c == '#') (void)REG(0x40044000);
      else put(c);
    }
  }
`);
const tokens = [
  '00000001,          ,"■msg♦ready■level♦INFO"',
  '00000002,          ,"■msg♦pin is %d■level♦INFO"',
  '00000003,          ,"■msg♦it broke■level♦FATAL"',
];
const tokensPath = join(scratchFolder({ "tokens.csv": tokens.join("\n") }), "tokens.csv");

async function boot(input = "", options = {}) {
  const board = await EmulatedBoard.boot({ imagePath, tokensPath }, options);
  board.write(input);
  return board;
}

const failureOf = (promise) =>
  promise.then(
    () => "it did not reject",
    (error) => error.message,
  );

test("waits for logs in turn, whether or not they have come already", async () => {
  const board = await boot("pp");
  await board.runFor(20);
  const { timeUs } = board;
  assert.is((await board.waitForLog("ready")).level, "INFO");
  const global = /pin is 0/g;
  assert.is.not(await board.waitForLog(global), await board.waitForLog(global));
  assert.is(board.timeUs, timeUs);

  board.drivePin(7, true);
  board.write("p");
  assert.is((await board.waitForLog((log) => log.level === "INFO")).message, "pin is 1");
  assert.is(board.logs.length, 4);
  await board.close();
  assert.match(await failureOf(board.runFor(1)), /closed/);
});

test("a wait ends at its deadline in device time, and shows what was logged", async () => {
  const board = await boot();
  assert.is(
    await failureOf(board.waitForLog(/never/, 50)),
    "Waited 50 ms of device time for a log like /never/. The last logs were:\n  ready",
  );
  assert.is(Math.round(board.timeUs / 1000), 50);
  assert.match(await failureOf(board.waitUntil(() => board.readPin(25), 1)), /readPin\(25\)/);
});

test("a crash or a broken rule rejects with its cause", async () => {
  const causeOf = async (input) => failureOf((await boot(input)).waitForLog("never"));
  assert.is(await causeOf("!"), "The firmware crashed: it broke");
  assert.match(await causeOf("?"), /crashed: it broke\nHardFault: A read from 0x30000000/);
  assert.match(await causeOf("#"), /^I2C0 was accessed while still in reset/);
});

test("a crash that the test awaits or allows is no failure", async () => {
  const awaited = await boot("!");
  await awaited.waitForLog("it broke");
  await awaited.waitForLog("ready");
  await awaited.close();

  const allowed = await boot("?", { allowCrashes: true });
  assert.match((await allowed.waitForEvent("fault")).cause, /0x30000000/);
  assert.is((await allowed.waitForEvent("reset")).reason, "watchdog-forced");
  await allowed.close();
});

test("a link runs the board by itself, beside the waits", async () => {
  const board = await boot();
  const link = board.link();
  let text = "";
  const echoed = new Promise((resolve) => {
    link.onData((bytes) => (text += Buffer.from(bytes)).endsWith("echo\n") && resolve(text));
  });
  await link.write(Buffer.from("echo\n"));
  assert.is(await echoed, "$AQAAAA==\necho\n");
  assert.is(Buffer.from(board.output).toString(), text);
  await link.write(Buffer.from("p"));
  await board.waitForLog("pin is 0");
  await board.close();
  assert.match(await failureOf(link.write(Buffer.from("x"))), /closed/);
});

test("what stops the board under a link is told to its writer, and on closing", async () => {
  const board = await boot("#");
  const link = board.link();
  await failureOf(link.finished);
  assert.match(await failureOf(link.write(Buffer.from("x"))), /I2C0/);
  assert.match(await failureOf(board.close()), /I2C0/);
});

test("names a board that is unknown or has no emulator", async () => {
  const bootOn = (board) => failureOf(EmulatedBoard.boot({ imagePath, board }));
  assert.match(await bootOn("uno"), /board must be one of .* not "uno"/);
  assert.match(await bootOn("nucleo-f411re"), /No emulator runs the nucleo-f411re/);
});

test("builds and boots a program, from the real ROM if PURSLANE_BOOTROM names one", async () => {
  const source = `
    import { log } from "purslane/log";
    log.info("the answer is %d", 6 * 7);
    setTimeout(() => { throw new Error("no question"); }, 10);
  `;
  const board = await EmulatedBoard.build(join(scratchFolder({ "main.ts": source }), "main.ts"));
  assert.is((await board.waitForLog("the answer is 42")).line, 3);
  assert.match(await failureOf(board.runFor(1000)), /crashed: .*no question[^]*main\.ts:4/);
  await board.close();
});

test.run();
