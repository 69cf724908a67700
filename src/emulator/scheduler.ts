export const NS_PER_US = 1e3;
export const NS_PER_MS = 1e6;
export const NS_PER_SECOND = 1e9;

/** A callback that is due at one moment at most. Starting it again moves that moment. */
export interface Alarm {
  at(timeNs: number): void;
  after(delayNs: number): void;
  cancel(): void;
}

interface Entry {
  dueNs: number;
  readonly callback: () => void;
}

/** Device time, and what happens when. Alarms due together fire in the order they were set. */
export class Scheduler {
  nowNs = 0;
  /** When the earliest alarm is due. */
  nextNs = Infinity;
  /** Latest first. A chip has a handful of alarms, so a sorted array beats a heap. */
  private readonly queue: Entry[] = [];

  alarm(callback: () => void): Alarm {
    const entry: Entry = { dueNs: Infinity, callback };
    return {
      at: (timeNs) => this.move(entry, timeNs),
      after: (delayNs) => this.move(entry, this.nowNs + delayNs),
      cancel: () => this.move(entry, Infinity),
    };
  }

  after(delayNs: number, callback: () => void): Alarm {
    const alarm = this.alarm(callback);
    alarm.after(delayNs);
    return alarm;
  }

  /** Fires every alarm up to `timeNs`, each at its own moment. */
  advanceTo(timeNs: number): void {
    while (this.nextNs <= timeNs) {
      const entry = this.queue[this.queue.length - 1];
      this.nowNs = entry.dueNs;
      this.move(entry, Infinity);
      entry.callback();
    }
    if (timeNs > this.nowNs) this.nowNs = timeNs;
  }

  private move(entry: Entry, timeNs: number): void {
    const { queue } = this;
    if (entry.dueNs !== Infinity) {
      for (let i = queue.lastIndexOf(entry); i < queue.length - 1; i++) queue[i] = queue[i + 1];
      queue.pop();
    }
    entry.dueNs = Math.max(timeNs, this.nowNs);
    if (timeNs !== Infinity) {
      let i = queue.length;
      for (; i > 0 && queue[i - 1].dueNs <= entry.dueNs; i--) queue[i] = queue[i - 1];
      queue[i] = entry;
    }
    this.nextNs = queue.length > 0 ? queue[queue.length - 1].dueNs : Infinity;
  }
}
