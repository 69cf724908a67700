import { Status } from "../../core/status.ts";
import { setDriverHandler } from "../interrupt-handlers.ts";
import { uptimeUs } from "../time.ts";
import type { BackgroundTransfer } from "./background-transfer.ts";
import type { I2cController } from "./i2c-controller.ts";
import { I2cFailure } from "./initiator.ts";
import type { Message } from "./message.ts";

interface Job {
  readonly messages: readonly Message[];
  readonly endUs: number;
  readonly resolve: (status: Status) => void;
}

/** A look at a busy bus blocks for this long at most, which is enough to free a stuck one. */
const LOOK_US = 1000;
const LOOK_AGAIN_MS = 4;

/** A controller's awaited transfers, which take the bus in the order of their making. */
export class AwaitedTransfers {
  private waiting: Job[] = [];
  private running: Job | undefined = undefined;
  private timer: ReturnType<typeof setTimeout> | undefined = undefined;
  private isBound: boolean = false;

  constructor(
    private readonly controller: I2cController,
    private readonly transfer: BackgroundTransfer,
    private readonly irqs: readonly number[],
  ) {}

  isPending(): boolean {
    return this.running !== undefined || this.waiting.length > 0;
  }

  add(messages: readonly Message[], timeoutMs: number): Promise<Status> {
    const endUs = uptimeUs() + timeoutMs * 1000;
    this.bind(true);
    return new Promise((resolve) => {
      this.waiting.push({ messages: messages.slice(), endUs, resolve });
      this.runQueue();
    });
  }

  cancelAll(): void {
    if (this.running !== undefined) this.transfer.abandon();
    this.running?.resolve(Status.Cancelled);
    for (const job of this.waiting) job.resolve(Status.Cancelled);
    this.running = undefined;
    this.waiting = [];
    this.runQueue();
    this.bind(false);
  }

  private bind(isBound: boolean): void {
    if (isBound === this.isBound) return;
    this.isBound = isBound;
    this.transfer.ended.listen(isBound ? () => this.runQueue() : undefined);
    for (const irq of this.irqs) setDriverHandler(irq, isBound ? this.transfer : undefined);
  }

  private runQueue(): void {
    const { controller, transfer, running } = this;
    if (running !== undefined && transfer.settle()) {
      if (transfer.outcome === I2cFailure.None) transfer.unload(running.messages);
      this.running = undefined;
      running.resolve(controller.statusOfAwaited(transfer.outcome));
    }
    let isBusBusy = false;
    while (this.running === undefined && this.waiting.length > 0 && !isBusBusy) {
      isBusBusy = !this.startNext();
    }

    const nowUs = uptimeUs();
    let wakeUs = isBusBusy ? nowUs + LOOK_AGAIN_MS * 1000 : (this.running?.endUs ?? Infinity);
    this.waiting = this.waiting.filter((job) => {
      if (job.endUs <= nowUs) job.resolve(controller.statusOfAwaited(I2cFailure.Timeout));
      else wakeUs = Math.min(wakeUs, job.endUs);
      return job.endUs > nowUs;
    });
    if (this.timer !== undefined) clearTimeout(this.timer);
    const delayMs = Math.max(1, Math.ceil((wakeUs - nowUs) / 1000));
    this.timer = this.isPending() ? setTimeout(() => this.runQueue(), delayMs) : undefined;
  }

  /** @returns false if the bus is busy, and the job still waits. */
  private startNext(): boolean {
    const { controller, transfer } = this;
    const job = this.waiting[0];
    const leftUs = Math.max(0, Math.ceil(job.endUs - uptimeUs()));
    transfer.load(job.messages);
    const status = controller.seize(Math.min(leftUs, LOOK_US));
    if (status === Status.DeadlineExceeded) return false;
    this.waiting.shift();
    if (status === Status.Ok) {
      this.running = job;
      transfer.start(leftUs);
      controller.letGo();
    } else {
      job.resolve(status);
    }
    return true;
  }
}
