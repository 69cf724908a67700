// See language.ts. Espruino's own promise is freed while in use if nothing holds its `resolve`.

/* eslint-disable @typescript-eslint/no-explicit-any -- these patch the engine's own objects */

type Settle = (value: any) => any;
type Executor = (resolve: Settle, reject: Settle) => void;
/** A `then` that waits, with its handlers by State. As closures it would take 40 variables more. */
type Reaction = [next: Promised, onValue?: Settle, onReason?: Settle];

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
  private reactions: Reaction[] | undefined;

  constructor(executor?: Executor) {
    if (executor) this.follow(executor);
  }

  static resolve(value: unknown): Promised {
    return value instanceof Promised ? value : new Promised((resolve) => resolve(value));
  }

  static reject(reason: unknown): Promised {
    return new Promised((_, reject) => reject(reason));
  }

  then(onValue?: Settle, onReason?: Settle): Promised {
    const reaction: Reaction = [new Promised(), onValue, onReason];
    this.reactions ??= [];
    if (this.phase === State.Pending) this.reactions.push(reaction);
    else this.react(reaction);
    return reaction[0];
  }

  catch(onReason?: Settle): Promised {
    return this.then(undefined, onReason);
  }

  private react(reaction: Reaction): void {
    addJob(() => {
      const next = reaction[0];
      const handler = reaction[this.phase] as Settle | undefined;
      try {
        if (handler) next.decide(State.Fulfilled, handler(this.outcome));
        else next.decide(this.phase, this.outcome);
      } catch (error) {
        next.decide(State.Rejected, error);
      }
    });
  }

  private follow(executor: Executor): void {
    let isDecided = false;
    const decideOnce = (phase: State, outcome: any): void => {
      if (isDecided) return;
      isDecided = true;
      this.decide(phase, outcome);
    };
    try {
      executor(
        (value) => decideOnce(State.Fulfilled, value),
        (reason) => decideOnce(State.Rejected, reason),
      );
    } catch (error) {
      decideOnce(State.Rejected, error);
    }
  }

  private decide(phase: State, outcome: any): void {
    if (phase === State.Fulfilled && typeof outcome?.then === "function") {
      return addJob(() => this.follow((resolve, reject) => outcome.then(resolve, reject)));
    }
    this.phase = phase;
    this.outcome = outcome;
    if (this.reactions) return this.reactions.splice(0).forEach((each) => this.react(each));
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
