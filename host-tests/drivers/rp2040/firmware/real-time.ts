// Handlers of every kind. A letter on the console picks what to start.
import { board } from "purslane/board";
import { inInterrupt, InterruptTrigger, Polarity, State } from "purslane/digital-io";
import { log } from "purslane/log";
import { write32 } from "purslane/mmio";
import { InterruptPriority, setInterruptHandler } from "purslane/native";
import { digitalInterrupt } from "purslane/rp2040";
import { statusName } from "purslane/status";
import { collectGarbage } from "purslane/system";
import { busyWaitUs, micros, periodicTimer, sleep } from "purslane/time";

const IO_IRQ_BANK0 = 13;

let ownCalls = 0;
/** @native */
function countCall(): void {
  ownCalls++;
}
/** @native */
function ignore(): void {
  write32(0xd0000014, 0);
}

class Recorder {
  states: number = 1;
  /** @native */
  handleEdge(state: State): void {
    this.states = (this.states << 1) | state;
  }
}

let presses = 0;
/** @native */
function countPress(state: State): void {
  if (state === State.Active) presses++;
}

class Stopwatch {
  ticks: number = 0;
  longestGapUs: number = 0;
  private lastUs: number = 0;
  /** @native */
  handleTick(): void {
    const now = micros() | 0;
    if (this.ticks++ > 0) this.longestGapUs = Math.max(this.longestGapUs, (now - this.lastUs) | 0);
    this.lastUs = now;
  }
}

/** @native */
function dawdle(): void {
  busyWaitUs(1500);
}

async function edges(): Promise<void> {
  const recorder = new Recorder();
  const lines = [
    digitalInterrupt(6, { polarity: Polarity.ActiveLow }),
    digitalInterrupt(7),
    digitalInterrupt(20),
  ];
  let heard = "";
  const handlers = [
    inInterrupt(recorder),
    (state: State) => (heard += state),
    inInterrupt(countPress),
  ];
  setInterruptHandler(IO_IRQ_BANK0, ignore);
  setInterruptHandler(IO_IRQ_BANK0, countCall);
  lines.forEach((line, i) => {
    void line.enable();
    void line.setInterruptHandler(InterruptTrigger.BothEdges, handlers[i]);
    void line.enableInterruptHandler();
  });
  collectGarbage();
  log.info("watching");
  await sleep(50);
  log.info("edges %s %s %d %d", recorder.states.toString(2), heard, presses, ownCalls);
  setInterruptHandler(IO_IRQ_BANK0, undefined);
  void lines[0].clearInterruptHandler();
  await sleep(50);
  log.info("later %s %s %d %d", recorder.states.toString(2), heard, presses, ownCalls);
}

function race(priority: InterruptPriority): void {
  const stopwatch = new Stopwatch();
  const quick = periodicTimer(100, stopwatch, { priority });
  const slow = periodicTimer(1000, dawdle);
  void slow.enable();
  void quick.enable();
  const start = micros();
  while (micros() - start < 20_000) collectGarbage();
  void quick.disable();
  const periods = Math.floor((micros() - start) / 100);
  void slow.disable();
  const uncounted = periods - stopwatch.ticks - quick.missedTicks();
  log.info(
    "race %d %d %d %d",
    stopwatch.longestGapUs,
    quick.missedTicks(),
    slow.missedTicks(),
    uncounted,
  );
}

function exhaust(): void {
  const timers = [9, 1000.5, 1000, 1000, 1000, 1000].map((us) => periodicTimer(us, ignore));
  const statuses = timers.map((timer) => timer.enable());
  void timers[2].disable();
  log.info("timers %s", [...statuses, timers[5].enable()].map(statusName).join(" "));
}

const command = new Uint8Array(1);
while ((await board.uart.readExactly(command)).size === 1) {
  const letter = String.fromCharCode(command[0]);
  if (letter === "e") await edges();
  if (letter === "h") race(InterruptPriority.High);
  if (letter === "n") race(InterruptPriority.Normal);
  if (letter === "x") exhaust();
}
