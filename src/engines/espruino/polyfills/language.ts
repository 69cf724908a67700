// Built-ins that Espruino lacks or gets wrong. The build calls a function here, before anything
// else runs, only if the firmware uses a name that it provides. `@provides` is for a missing
// built-in; `@repairs` is for one that is right for the arguments that the library gives it.

/* eslint-disable @typescript-eslint/no-explicit-any -- these patch the engine's own objects */

const globals: any = globalThis;

/** @provides extends */
export function installExtends(): void {
  // The engine looks up no prototype of a function, so static members are copied.
  globals.__extends = (derived: any, base: any): void => {
    Object.keys(base).forEach((key) => {
      if (key !== "prototype") derived[key] = base[key];
    });
    derived.prototype = Object.create(base.prototype);
    derived.prototype.constructor = derived;
  };
}

/** @provides Error#name RangeError instanceof-Error extends-Error */
export function installErrors(): void {
  // Lowered classes call their base as a function, and the engine's then make a new object.
  globals.$errorBase = (base: any): unknown => {
    function Base(this: Error, message?: string): void {
      const made = new Error(message);
      this.message = message ?? "";
      this.stack = made.stack;
    }
    Base.prototype = base.prototype;
    return Base;
  };
  globals.RangeError ??= globals.$errorBase({ prototype: Object.create(Error.prototype) });
  ["Error", "RangeError", "ReferenceError", "SyntaxError", "TypeError"].forEach((name) => {
    const prototype = globals[name].prototype;
    if (name !== "Error") Object.setPrototypeOf(prototype, Error.prototype);
    prototype.name = name;
    prototype.toString = function (this: Error): string {
      return this.message ? this.name + ": " + this.message : this.name;
    };
  });
}

/** @provides Object.freeze */
export function installFreeze(): void {
  // The type checker has refused every write already.
  Object.freeze = (value: any): any => value;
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
