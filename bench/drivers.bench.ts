// Cycles of the four interfaces, as an application calls them, with the flash cache counted.

import { buildFirmware } from "../host-tests/support/firmware.ts";
import { Tmp102Part } from "../src/emulator/parts/tmp102.ts";
import { DATA_CMD } from "../src/emulator/rp2040/i2c-registers.ts";
import { NS_PER_US } from "../src/emulator/scheduler.ts";
import { EmulatedBoard } from "../src/testing/emulated-board.ts";
import { DATA_LOGGER } from "./cycles/data-logger.ts";
import { measureWarmAndCold } from "./cycles/firmware.ts";

const CYCLES_PER_US = 125;
const EDGES = 15;

const DRIVERS = `
  import type { DigitalIn, DigitalOut } from "purslane/digital-io";
  import { Address, RegisterDevice } from "purslane/i2c";
  import { digitalIn, digitalOut, uart1 } from "purslane/rp2040";
  import type { Uart } from "purslane/uart";
  const output: DigitalOut = digitalOut(2);
  const input: DigitalIn = digitalIn(3);
  const uart: Uart = uart1({ tx: 8, rx: 9, baudRate: 921600 });
  const sensor = new RegisterDevice(board.i2c, Address.sevenBit(0x48));
  const bytes = new Uint8Array(8);
  for (const driver of [output, input, uart, board.i2c]) if (driver.enable()) throw new Error("no driver");`;

/** Lets the bus carry out each command while the CPU's count of cycles stands still. */
function answerAtOnce({ pico: { chip, scheduler } }: EmulatedBoard): void {
  const [i2c] = chip.i2cs;
  const write = i2c.write.bind(i2c);
  i2c.write = (offset, value, written): void => {
    write(offset, value, written);
    if (offset === DATA_CMD) scheduler.advanceTo(scheduler.nowNs + 250 * NS_PER_US);
  };
}

const CHECK =
  'if (uart.flushOutput() || !sensor.readRegister16(0, 10).value) throw new Error("no part")';
const calls = await measureWarmAndCold(
  {
    setPin: { code: "void output.setState(a & 1)", native: false },
    setPinNatively: { code: "void output.setState(a & 1)", native: true },
    readPin: { code: "void input.getState()", native: false },
    writeUart: { code: "void uart.write(bytes)", native: false, before: "void uart.flushOutput()" },
    readRegister: { code: "void sensor.readRegister16(0, 10)", native: false },
    check: { code: CHECK, native: false },
  },
  {
    prelude: DRIVERS,
    wire(board) {
      board.attach(new Tmp102Part(0x48, 21.5));
      answerAtOnce(board);
    },
  },
);

// GP2 and GP3 have a handler each, which raises GP4. GP5 rises after each step of the data logger.
const edges = await buildFirmware(`
  import { inInterrupt, InterruptTrigger } from "purslane/digital-io";
  import { digitalInterrupt, digitalOut } from "purslane/rp2040";
  import { write32 } from "purslane/mmio";
  ${DATA_LOGGER}
  /** @native */ function mark(): void { write32(0xd0000014, 1 << 4); }
  const [marker, ready] = [digitalOut(4), digitalOut(5)];
  const handlers = [inInterrupt(mark), () => mark()];
  [digitalInterrupt(2), digitalInterrupt(3)].forEach((line, i) => {
    void line.enable();
    void line.setInterruptHandler(InterruptTrigger.BothEdges, handlers[i]);
    void line.enableInterruptHandler();
  });
  void marker.enable();
  void ready.enable();
  setInterval(() => {
    void marker.setStateInactive();
    void ready.setStateInactive();
    dataLoggerStep();
    void ready.setStateActive();
  }, 20);`);

/** From an edge that comes once the step is over, to the handler's first store. */
async function edgeToHandler(pin: number): Promise<number> {
  const board = await EmulatedBoard.boot(edges);
  const { pico } = board;
  const latencies: number[] = [];
  let [level, edgeCycles] = [false, 0];
  board.drivePin(pin, level);
  pico.pin(5).onChange((high) => {
    if (!high) return;
    pico.scheduler.after(2000 * NS_PER_US, () => {
      edgeCycles = pico.cycles;
      board.drivePin(pin, (level = !level));
    });
  });
  pico.pin(4).onChange((high) => void (high && latencies.push(pico.cycles - edgeCycles)));
  await board.waitUntil(() => latencies.length === EDGES);
  await board.close();
  return latencies.sort((a, b) => a - b)[EDGES >> 1];
}

/** The longest masked stretch of each kind of work, each after a step of the data logger. */
async function maskedTimes(): Promise<Record<string, number>> {
  const works: Record<string, string> = {
    "a log of a string and a float": 'log.info("%s %f", text.slice(0, 20), 1.5 + turn)',
    "a log of 240 characters": 'log.info("%s %s", text, text)',
    "a UART write of 1 KB": "void board.uart.write(long)",
    "receiving at 921600 baud": "void uart.write(long.subarray(0, 200))",
    "awaited I2C, 40 bytes": "void (await sensor.readRegistersAsync(0, long.subarray(0, 40), 50))",
    "a debounced button": "void output.setState(turn & 1)",
  };
  const steps = Object.values(works).map(
    (code, i) => `for (let turn = 0; turn < 5; turn++) {
      dataLoggerStep(); ${code}; await sleep(120); void uart.clearPendingReceiveBytes();
    } log.info("done ${i}");`,
  );
  const board = await EmulatedBoard.boot(
    await buildFirmware(`
      import { board } from "purslane/board";
      import { InterruptTrigger } from "purslane/digital-io";
      import { log } from "purslane/log";
      import { sleep } from "purslane/time";
      ${DATA_LOGGER}${DRIVERS}
      const text = "twelve chars".repeat(10 + uart.conservativeReadAvailable());
      const long = new Uint8Array(1024).fill(10);
      void uart.write(bytes);
      void board.button.enable();
      void board.button.setInterruptHandler(InterruptTrigger.BothEdges, () => {});
      void board.button.enableInterruptHandler();
      log.info("ready");
      await sleep(20);
      ${steps.join("\n")}`),
  );
  board.attach(new Tmp102Part(0x48, 21.5));
  board.connectPins(8, 9);
  board.connectPins(2, 15);
  await board.waitForLog("ready");
  const times: Record<string, number> = {};
  for (const [i, name] of Object.keys(works).entries()) {
    const masking = board.pico.measureMasking();
    await board.waitForLog(`done ${i}`);
    times[name] = Math.ceil(Math.max(...masking) / CYCLES_PER_US);
  }
  await board.close();
  return times;
}

const cold = async (pin: number): Promise<object> => ({ cold: await edgeToHandler(pin) });
console.table({
  "Set a pin": { ...calls.setPin, target: 800 },
  "Set a pin from native code": { warm: calls.setPinNatively.warm, target: 40 },
  "Read a pin": { ...calls.readPin, target: 1200 },
  "Write 8 bytes to a UART": { ...calls.writeUart, target: 2500 },
  readRegister16: { ...calls.readRegister, target: 5000 },
  "Edge to native handler": { ...(await cold(2)), target: 400 },
  "Edge to interpreted handler": { ...(await cold(3)), target: 15_000 },
});
console.log("Longest that interrupts are masked, in us, against a target of 30");
console.table(await maskedTimes());
