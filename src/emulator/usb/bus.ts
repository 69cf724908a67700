import { type Alarm, NS_PER_MS, NS_PER_US, type Scheduler } from "../scheduler.ts";
import type { Answer, Token, UsbDevicePort } from "./device-port.ts";

/**
 * Something that a host does over time. It yields a token to have it answered, or a number of
 * nanoseconds to wait. A token is repeated while it gets a NAK, for `patienceNs` if there is one.
 */
export type Script<Result = void> = Generator<Attempt | number, Result, Answer>;
export interface Attempt extends Token {
  readonly patienceNs?: number;
}

const FRAME_NS = NS_PER_MS;
const FRAME_NUMBERS = 2048;
const BYTE_NS = 8000 / 12;
/** Tokens, handshakes, CRCs and the gaps between them (USB 2.0, table 5-9). */
const OVERHEAD_BYTES = 13;
const START_OF_FRAME_NS = 6 * BYTE_NS;
const LONGEST_TRANSACTION_NS = (64 + OVERHEAD_BYTES) * BYTE_NS;
/** How long after an endpoint becomes ready the host asks it again. Assumed; hosts differ. */
const RETRY_NS = 10 * NS_PER_US;
const NOTHING: Answer = { handshake: "silence" };

interface Task {
  readonly script: Script;
  readonly timer: Alarm;
  attempt?: Attempt;
  deadlineNs: number;
  /** It got a NAK, and nothing has changed since. */
  isParked: boolean;
}

/** A host controller: it sends frames, and shares the wire among scripts, a transaction at a time. */
export class UsbBus {
  private tasks: Task[] = [];
  private frame = 0;
  private frameEndNs: number | undefined;
  private onWire: { task: Task; answer: Answer } | undefined;
  private readonly nextFrame: Alarm;
  private readonly nextTurn: Alarm;
  private isTurnDue = false;

  constructor(
    private readonly scheduler: Scheduler,
    private readonly device: UsbDevicePort,
  ) {
    this.nextFrame = scheduler.alarm(() => this.beginFrame());
    this.nextTurn = scheduler.alarm(() => this.takeTurn());
    device.changes.add(() => {
      for (const task of this.tasks) task.isParked = false;
      if (this.tasks.length > 0) this.turnAfter(RETRY_NS);
    });
  }

  /** Starts `script`. Returns the way to end it, which lets a transaction on the wire finish. */
  run(script: Script): () => void {
    const timer = this.scheduler.alarm(() => {
      if (!task.attempt) return this.advance(task, NOTHING);
      task.isParked = false;
      this.turnAfter(0);
    });
    const task: Task = { script, timer, deadlineNs: Infinity, isParked: false };
    this.tasks.push(task);
    timer.after(0);
    return () => {
      if (this.onWire?.task === task) this.endTransaction();
      this.remove(task);
    };
  }

  startFrames(): void {
    if (this.frameEndNs === undefined) this.beginFrame();
  }

  /** Silences the wire, even in the middle of a transaction. Scripts wait for the next frame. */
  stopFrames(): void {
    this.nextFrame.cancel();
    this.nextTurn.cancel();
    this.isTurnDue = false;
    this.frameEndNs = this.onWire = undefined;
  }

  /** Stops the frames and ends every script. */
  clear(): void {
    this.stopFrames();
    for (const task of this.tasks) this.remove(task);
  }

  private remove(task: Task): void {
    task.timer.cancel();
    this.tasks = this.tasks.filter((other) => other !== task);
  }

  private advance(task: Task, answer: Answer): void {
    task.timer.cancel();
    task.attempt = undefined;
    const { done, value } = task.script.next(answer);
    if (done || !this.tasks.includes(task)) return this.remove(task);
    if (typeof value === "number") return task.timer.after(value);
    task.attempt = value;
    task.deadlineNs = this.scheduler.nowNs + (value.patienceNs ?? Infinity);
    this.turnAfter(0);
  }

  private beginFrame(): void {
    this.frame = (this.frame + 1) % FRAME_NUMBERS;
    this.frameEndNs = this.scheduler.nowNs + FRAME_NS;
    this.nextFrame.at(this.frameEndNs);
    this.device.startOfFrame(this.frame);
    if (this.nextReady()) this.turnAfter(START_OF_FRAME_NS);
  }

  private turnAfter(delayNs: number): void {
    if (this.isTurnDue || this.frameEndNs === undefined) return;
    this.isTurnDue = true;
    this.nextTurn.after(delayNs);
  }

  private nextReady(): Task | undefined {
    return this.tasks.find(({ attempt, isParked }) => attempt && !isParked);
  }

  private takeTurn(): void {
    this.endTransaction();
    this.isTurnDue = false;
    const task = this.nextReady();
    const leftNs = (this.frameEndNs ?? 0) - this.scheduler.nowNs;
    if (!task?.attempt || leftNs < LONGEST_TRANSACTION_NS) return;

    this.tasks.push(...this.tasks.splice(this.tasks.indexOf(task), 1));
    const answer = this.device.answer(task.attempt);
    const data = answer.data ?? task.attempt.data;
    this.onWire = { task, answer };
    task.isParked = answer.handshake === "nak";
    this.turnAfter(((data?.bytes.length ?? 0) + OVERHEAD_BYTES) * BYTE_NS);
  }

  private endTransaction(): void {
    if (!this.onWire) return;
    const { task, answer } = this.onWire;
    this.onWire = undefined;
    answer.complete?.();
    if (answer.handshake === "nak" && this.scheduler.nowNs < task.deadlineNs) {
      task.timer.at(task.deadlineNs);
    } else {
      task.isParked = false;
      this.advance(task, answer);
    }
  }
}
