// See language.ts. Espruino's own promise is freed while in use if nothing holds its `resolve`.

/* eslint-disable @typescript-eslint/no-explicit-any -- these patch the engine's own objects */

type Settle = (value: any) => any;

const globals: any = globalThis;
/** Its callbacks run before any timer. The engine can make no more once its class is replaced. */
const engineJobs: Promise<void> = Promise.resolve();

enum State {
  Pending,
  Fulfilled,
  Rejected,
}

const jobs: (() => void)[] = [];

function runJobs(): void {
  // A job stays queued while it runs, so that those that it adds start no second run.
  for (; jobs.length > 0; jobs.shift()) jobs[0]();
}

function addJob(job: () => void): void {
  if (jobs.push(job) === 1) void engineJobs.then(runJobs);
}

class Promised {
  private phase: State = State.Pending;
  private outcome: any;
  /** Absent until something waits for the outcome. */
  private reactions: (() => void)[] | undefined;

  constructor(executor: (resolve: Settle, reject: Settle) => void) {
    this.follow(executor);
  }

  static resolve(value: unknown): Promised {
    return value instanceof Promised ? value : new Promised((resolve) => resolve(value));
  }

  static reject(reason: unknown): Promised {
    return new Promised((_, reject) => reject(reason));
  }

  then(onValue?: Settle, onReason?: Settle): Promised {
    return new Promised((resolve, reject) => {
      const react = (): void => {
        const isFulfilled = this.phase === State.Fulfilled;
        const handler = isFulfilled ? onValue : onReason;
        try {
          if (handler) resolve(handler(this.outcome));
          else (isFulfilled ? resolve : reject)(this.outcome);
        } catch (error) {
          reject(error);
        }
      };
      this.reactions ??= [];
      if (this.phase === State.Pending) this.reactions.push(react);
      else addJob(react);
    });
  }

  catch(onReason?: Settle): Promised {
    return this.then(undefined, onReason);
  }

  private follow(executor: (resolve: Settle, reject: Settle) => void): void {
    let isDecided = false;
    const decide = (phase: State, outcome: any): void => {
      if (isDecided) return;
      isDecided = true;
      if (phase === State.Fulfilled && typeof outcome?.then === "function") {
        addJob(() => this.follow((resolve, reject) => outcome.then(resolve, reject)));
      } else {
        this.settle(phase, outcome);
      }
    };
    try {
      executor(
        (value) => decide(State.Fulfilled, value),
        (reason) => decide(State.Rejected, reason),
      );
    } catch (error) {
      decide(State.Rejected, error);
    }
  }

  private settle(phase: State, outcome: any): void {
    this.phase = phase;
    this.outcome = outcome;
    if (this.reactions) return this.reactions.splice(0).forEach(addJob);
    if (phase === State.Fulfilled) return;
    // The engine's timeout comes after the jobs, any of which may yet add a handler.
    globals.setTimeout(() => {
      if (!this.reactions) throw { unhandled: [outcome] };
    }, 0);
  }
}

/** @provides Promise */
export function installPromise(): void {
  globals.Promise = Promised;
}

/** @provides Promise.all */
export function installAll(): void {
  globals.Promise.all = (values: unknown[]): unknown =>
    new Promise((resolve, reject) => {
      const results = values.slice();
      let left = values.length;
      if (left === 0) resolve(results);
      values.forEach((value, i) =>
        Promise.resolve(value).then((result) => {
          results[i] = result;
          if (--left === 0) resolve(results);
        }, reject),
      );
    });
}

/** @provides Promise#finally */
export function installFinally(): void {
  Promise.prototype.finally = function (action: any): Promise<any> {
    return this.then(
      (value) => Promise.resolve(action()).then(() => value),
      (reason) => Promise.resolve(action()).then(() => Promise.reject(reason)),
    );
  };
}

/** @provides Promise.race */
export function installRace(): void {
  Promise.race = (values: any): any =>
    new Promise((resolve, reject) => {
      for (const value of values as unknown[]) Promise.resolve(value).then(resolve, reject);
    });
}

/** @provides Promise.allSettled */
export function installAllSettled(): void {
  const settled = (promise: unknown): Promise<unknown> =>
    Promise.resolve(promise).then(
      (value) => ({ status: "fulfilled", value }),
      (reason) => ({ status: "rejected", reason }),
    );
  Promise.allSettled = (values: any): any => Promise.all((values as unknown[]).map(settled));
}
