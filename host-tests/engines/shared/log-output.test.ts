import { readFileSync } from "node:fs";
import { EmulatedBoard } from "purslane/testing";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildFirmware } from "../../support/firmware.ts";

const FLOOD = 600;

// Alarm 1 of the timer interrupts the application in the middle of its own logs.
const SOURCE = `
  import { log } from "purslane/log";
  import { write32 } from "purslane/mmio";
  import { setInterruptHandler } from "purslane/native";
  import { collectGarbage, droppedLogCount, flushLogs, memoryInUse } from "purslane/system";
  import { micros, sleep } from "purslane/time";
  import { tokenize } from "purslane/tokenizer";

  let interrupts = 0;
  /** @native */
  function onAlarm(): void {
    write32(0x40054034, 2);
    log.warn("a zebra interrupts %d", interrupts++);
    if (interrupts < ${FLOOD}) write32(0x40054014, micros() + 37);
  }
  setInterruptHandler(1, onAlarm);
  write32(0x40056038, 2);
  write32(0x40054014, micros() + 100);
  for (let i = 0; i < ${FLOOD}; i++) log.info(\`the aardvark counts \${i}\`);
  while (interrupts < ${FLOOD}) await sleep(10);
  await sleep(400);

  const long = "é".repeat(100);
  const distinctiveVariableName = long.length;
  log.info("long %s %s %s %d", long, long, long, distinctiveVariableName);
  log.info("nested \${animals}#%08x", tokenize("okapi", { domain: "animals", mask: 0xff }));
  flushLogs();

  collectGarbage();
  const before = memoryInUse();
  for (let i = 0; i < 20; i++) {
    log.debug(\`quiet \${i} \${i > 3} \${long}\`);
    log.debug("%f %s", i / 3, "x");
    flushLogs();
  }
  const after = memoryInUse();
  log.info("dropped %u, allocated %d", droppedLogCount(), after - before);`;

async function run(settings) {
  const firmware = await buildFirmware(SOURCE, { settings });
  const board = await EmulatedBoard.boot(firmware);
  const { message } = await board.waitForLog(/^dropped/, 20_000);
  await board.close();
  const numbersAfter = (prefix: string) =>
    board.logs
      .filter((log) => log.message.startsWith(prefix))
      .map((log) => Number(log.message.slice(prefix.length)));
  const [dropped, allocated] = message.match(/-?\d+/g)!.map(Number);
  const streams = [numbersAfter("the aardvark counts "), numbersAfter("a zebra interrupts ")];
  return { firmware, board, dropped, allocated, streams };
}

let dropping: Awaited<ReturnType<typeof run>>;
test.before(async () => void (dropping = await run({})));

test("a full queue drops whole logs and reports exactly how many", () => {
  const { board, dropped, streams } = dropping;
  const reports = board.events.filter(({ event }) => event !== "boot");
  assert.ok(
    reports.every(({ event }) => event === "dropped"),
    JSON.stringify(reports),
  );
  assert.is(
    reports.reduce((sum, report) => sum + report.count, 0),
    dropped,
  );
  assert.ok(dropped > 0);
  assert.is(streams.flat().length + dropped, 2 * FLOOD);
  for (const stream of streams)
    assert.ok(stream.length > 5 && stream.every((n, i) => !(n <= stream[i - 1])));
});

test("a log has its level, place and time, and allocates nothing", () => {
  const { board, allocated } = dropping;
  const { timeUs, ...rest } = board.logs.find(({ message }) => message === "a zebra interrupts 0")!;
  assert.equal(rest, {
    message: "a zebra interrupts 0",
    level: "WARN",
    module: "main",
    file: "main.ts",
    line: 13,
  });
  assert.ok(
    timeUs! > 0 && board.logs.every((log, i) => !(log.timeUs! < board.logs[i - 1]?.timeUs)),
  );
  assert.is(allocated, 0);
});

test("long strings are cut between characters, and what follows them survives", () => {
  const messages = dropping.board.logs.map(({ message }) => message);
  assert.match(
    messages.find((text) => text.startsWith("long"))!,
    /^long (é{63}\[\.\.\.] ){2}é+\[\.\.\.] 100$/,
  );
  assert.ok(messages.includes("nested okapi"));
});

test("long logs stay whole and in order while a handler logs, and mask interrupts briefly", async () => {
  const firmware = await buildFirmware(`
    import { log } from "purslane/log";
    import { write32 } from "purslane/mmio";
    import { setInterruptHandler } from "purslane/native";
    import { flushLogs } from "purslane/system";
    import { micros } from "purslane/time";
    /** @native */
    function onAlarm(): void { write32(0x40054034, 2); log.warn("handler"); }
    setInterruptHandler(1, onAlarm);
    write32(0x40056038, 2);
    for (let i = 0; i < 40; i++) {
      const text = String(i).padEnd(90, "~}");
      write32(0x40054014, micros() + 20 + 5 * i);
      log.info("%s %s %f", text, text, i);
      flushLogs();
    }
    log.info("finished");`);
  const board = await EmulatedBoard.boot(firmware);
  const masked = board.pico.measureMasking();
  await board.waitForLog("finished", 20_000);
  await board.close();
  const texts = Array.from({ length: 40 }, (_, i) => String(i).padEnd(90, "~}"));
  assert.equal(
    board.logs.filter(({ level }) => level === "INFO").map(({ message }) => message),
    [...texts.map((text, i) => `${text} ${text} ${i}.000000`), "finished"],
  );
  assert.is(board.logs.filter(({ message }) => message === "handler").length, 40);
  assert.ok(board.logs.every(({ timeUs }, i) => i === 0 || timeUs! >= board.logs[i - 1].timeUs!));
  assert.equal(
    masked.filter((cycles) => cycles > 30 * 125),
    [],
  );
});

test("the image holds no log text and no source", () => {
  const uf2 = readFileSync(dropping.firmware.imagePath);
  const blocks = Array.from({ length: uf2.length / 512 }, (_, i) =>
    uf2.subarray(512 * i + 32, 512 * i + 288),
  );
  const image = Buffer.concat(blocks);
  assert.ok(image.includes("a timer needs a function"), "an error's text is there to be found");
  const secrets = [
    "aardvark",
    "zebra",
    "okapi",
    "■msg",
    "main.ts",
    "logs dropped",
    "for (let",
    "distinctiveVariableName",
  ];
  assert.equal(
    secrets.filter((text) => image.includes(text)),
    [],
  );
});

test("with waiting, Base64 and no timestamps, every log arrives as a line of text", async () => {
  const { board, dropped, streams } = await run({
    whenLogQueueFull: "wait",
    logFormat: "base64",
    timestamps: false,
    baudRate: 921600,
    logQueueBytes: 1024,
  });
  const all = Array.from({ length: FLOOD }, (_, i) => i);
  assert.equal([dropped, streams], [0, [all, all]]);
  assert.match(Buffer.from(board.output).toString("latin1"), /^(\$[\w+/=]+\n)+$/);
  assert.ok(board.logs.every(({ timeUs }) => timeUs === undefined));
});

test.run();
