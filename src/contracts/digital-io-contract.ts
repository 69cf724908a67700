import { Status } from "../core/status.ts";
import {
  InterruptTrigger,
  Polarity,
  Pull,
  State,
  type DigitalInInterrupt,
  type DigitalInOut,
  type DigitalOut,
  type LineOptions,
} from "../io/digital-io/digital-io.ts";
import { EDGE_QUEUE_DEPTH } from "../io/digital-io/edge-queues.ts";
import { busyWaitUs, sleep, uptimeUs } from "../io/time.ts";
import { Checks, type ContractResult } from "./checks.ts";

/** Two pins joined by a wire, with nothing else on it. Each call makes a new line. */
export interface WiredPins {
  output(options: LineOptions): DigitalInOut;
  input(options: LineOptions): DigitalInInterrupt;
}

const SETTLE_US = 20;
const DEBOUNCE_MS = 20;

export async function digitalIoContract(pins: WiredPins): Promise<ContractResult> {
  const check = new Checks("digital_io");
  preconditions(check, pins);
  levels(check, pins);
  pulls(check, pins);

  const output = pins.output({});
  check.ok("enable the driver", output.enable());
  const low = { polarity: Polarity.ActiveLow };
  await triggers(check, output, pins.input({}), InterruptTrigger.BothEdges, "1010");
  await triggers(check, output, pins.input({}), InterruptTrigger.ActivatingEdge, "11");
  await triggers(check, output, pins.input({}), InterruptTrigger.DeactivatingEdge, "00");
  await triggers(check, output, pins.input(low), InterruptTrigger.BothEdges, "0101");
  await triggers(check, output, pins.input(low), InterruptTrigger.ActivatingEdge, "11");
  await handlerLifetime(check, output, pins.input({}));
  await overflow(check, output, pins.input({}));
  await debounce(check, output, pins.input({ debounceMs: DEBOUNCE_MS }));
  check.ok("disable the driver", output.disable());
  return check.finish();
}

/** What a handler has heard: a 1 for each Active, and a 0 for each Inactive. */
class Listener {
  heard: string = "";
  lastUs: number = 0;

  constructor(check: Checks, input: DigitalInInterrupt, trigger: InterruptTrigger) {
    check.ok("enable", input.enable());
    const status = input.setInterruptHandler(trigger, (state, timeUs) => {
      this.heard += state === State.Active ? "1" : "0";
      this.lastUs = timeUs;
    });
    check.ok("setInterruptHandler", status);
    check.ok("enableInterruptHandler", input.enableInterruptHandler());
  }
}

/** Makes `count` edges, the first of them rising, without letting the event loop run. */
function toggle(output: DigitalOut, count: number): void {
  for (let i = 0; i < count; i++) {
    void output.setState(i % 2 === 0 ? State.Active : State.Inactive);
    busyWaitUs(SETTLE_US);
  }
}

function preconditions(check: Checks, pins: WiredPins): void {
  const output = pins.output({});
  const input = pins.input({});
  const refusal = Status.FailedPrecondition;
  const flags = [output, input].map((line) =>
    [line.providesInput(), line.providesOutput(), line.providesInterrupt()].join(),
  );
  check.equal("the provides flags", flags.join(" "), "true,true,false true,false,true");
  check.throws("driving an input", () => void (input as unknown as DigitalOut).setStateActive());
  check.status("disabled setState", output.setStateActive(), refusal);
  check.status("disabled getState", input.getState().status, refusal);
  check.status("disabled isStateActive", input.isStateActive().status, refusal);
  check.ok("disable before enable", input.disable());

  const both = InterruptTrigger.BothEdges;
  const missing = undefined as unknown as () => void;
  check.throws("enabling no handler", () => void input.enableInterruptHandler());
  check.status(
    "an empty handler",
    input.setInterruptHandler(both, missing),
    Status.InvalidArgument,
  );
  check.ok(
    "a handler while disabled",
    input.setInterruptHandler(both, () => {}),
  );
  check.throws("a second handler", () => void input.setInterruptHandler(both, () => {}));
  check.status("disabled enableInterruptHandler", input.enableInterruptHandler(), refusal);
  check.ok("disableInterruptHandler for nothing", input.disableInterruptHandler());

  const rival = pins.output({});
  check.ok("enable the first claim", output.enable());
  check.ok("drive the first claim", output.setStateActive());
  check.status("a pin claimed twice", rival.enable(), Status.AlreadyExists);
  check.ok("disable the refused line", rival.disable());
  check.equal("the first claim is untouched", output.getState().value, State.Active);
  check.ok("release the first claim", output.disable());
  check.ok("a pin that was released", rival.enable());
  check.ok("release the second claim", rival.disable());
}

function levels(check: Checks, pins: WiredPins): void {
  const input = pins.input({});
  const read = (): State | undefined => {
    busyWaitUs(SETTLE_US);
    return input.getState().value;
  };
  check.ok("enable the input", input.enable());

  const high = pins.output({});
  check.ok("enable the output", high.enable());
  check.equal("an output starts inactive", read(), State.Inactive);
  check.ok("setStateActive", high.setStateActive());
  check.equal("active is high", read(), State.Active);
  check.equal("an output reads itself", high.isStateActive().value, true);
  check.ok("enable while enabled", high.enable());
  check.equal("enabling again keeps the state", read(), State.Active);
  check.ok("setStateInactive", high.setStateInactive());
  check.equal("inactive is low", read(), State.Inactive);
  check.equal("isStateActive", input.isStateActive().value, false);
  check.ok("disable the output", high.disable());

  const low = pins.output({ polarity: Polarity.ActiveLow, initialState: State.Active });
  check.ok("enable active-low", low.enable());
  check.equal("active-low starts as told", read(), State.Inactive);
  check.equal("active-low reads itself", low.getState().value, State.Active);
  check.ok("setState", low.setState(State.Inactive));
  check.equal("active-low inactive is high", read(), State.Active);
  check.ok("disable active-low", low.disable());
  check.ok("disable the input", input.disable());
}

/** The output was last high, so these also show that disabling it let go of the wire. */
function pulls(check: Checks, pins: WiredPins): void {
  for (const pull of [Pull.Down, Pull.Up, Pull.Down]) {
    const input = pins.input({ pull });
    check.ok("enable with a pull", input.enable());
    busyWaitUs(SETTLE_US);
    check.equal(`pull ${pull}`, input.isStateActive().value, pull === Pull.Up);
    check.ok("disable with a pull", input.disable());
  }
}

async function triggers(
  check: Checks,
  output: DigitalOut,
  input: DigitalInInterrupt,
  trigger: InterruptTrigger,
  expected: string,
): Promise<void> {
  const listener = new Listener(check, input, trigger);
  const startUs = uptimeUs();
  toggle(output, 4);
  const endUs = uptimeUs();
  check.equal("no handler runs inside other code", listener.heard, "");
  busyWaitUs(2000);
  await sleep(2);
  check.equal(`the states for trigger ${trigger}`, listener.heard, expected);
  check.between("the time is the edge's", listener.lastUs, startUs, endUs);
  check.ok("disable after triggers", input.disable());
}

async function handlerLifetime(
  check: Checks,
  output: DigitalOut,
  input: DigitalInInterrupt,
): Promise<void> {
  const listener = new Listener(check, input, InterruptTrigger.BothEdges);
  check.ok("disableInterruptHandler", input.disableInterruptHandler());
  toggle(output, 2);
  check.ok("enableInterruptHandler again", input.enableInterruptHandler());
  await sleep(2);
  check.equal("edges while disabled are forgotten", listener.heard, "");

  toggle(output, 2);
  check.ok("clearInterruptHandler", input.clearInterruptHandler());
  await sleep(2);
  check.equal("a cleared handler never runs", listener.heard, "");

  let calls = 0;
  const once = (): void => {
    calls++;
    check.ok("disabling from the handler", input.disableInterruptHandler());
  };
  check.ok("a new handler", input.setInterruptHandler(InterruptTrigger.BothEdges, once));
  check.ok("enable the new handler", input.enableInterruptHandler());
  toggle(output, 4);
  await sleep(2);
  check.equal("calls of a handler that disables itself", calls, 1);

  check.ok("enable it once more", input.enableInterruptHandler());
  check.ok("disable the line", input.disable());
  check.ok("enable the line", input.enable());
  toggle(output, 2);
  await sleep(2);
  check.equal("disabling the line disabled its handler", calls, 1);
  check.ok("disable after handlers", input.disable());
}

async function overflow(
  check: Checks,
  output: DigitalOut,
  input: DigitalInInterrupt,
): Promise<void> {
  const listener = new Listener(check, input, InterruptTrigger.BothEdges);
  toggle(output, EDGE_QUEUE_DEPTH + 5);
  await sleep(5);
  check.equal("edges delivered from a full queue", listener.heard.length, EDGE_QUEUE_DEPTH);
  check.equal("the last state is the line's", listener.heard[EDGE_QUEUE_DEPTH - 1], "1");
  check.ok("disable after overflow", input.disable());
  check.equal("lost edges", input.lostEdges(), 5);
  check.ok("end the overflow", output.setStateInactive());
}

async function debounce(
  check: Checks,
  output: DigitalOut,
  input: DigitalInInterrupt,
): Promise<void> {
  const listener = new Listener(check, input, InterruptTrigger.ActivatingEdge);
  toggle(output, 2);
  await sleep(2 * DEBOUNCE_MS);
  check.equal("a glitch is ignored", listener.heard, "");

  toggle(output, 2 * EDGE_QUEUE_DEPTH + 1);
  await sleep(DEBOUNCE_MS / 4);
  check.equal("a press must last", listener.heard, "");
  await sleep(2 * DEBOUNCE_MS);
  check.equal("a bouncing press counts once", listener.heard, "1");

  toggle(output, 6);
  await sleep(2 * DEBOUNCE_MS);
  check.equal("a bouncing release is no press", listener.heard, "1");

  toggle(output, 1);
  busyWaitUs(2000 * DEBOUNCE_MS);
  toggle(output, 2);
  await sleep(2 * DEBOUNCE_MS);
  check.equal("a press while the application is busy", listener.heard, "11");
  check.equal("bounces are not lost edges", input.lostEdges(), 0);
  check.ok("disable after debouncing", input.disable());
}
