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
      this.message = message ?? "";
    }
    Base.prototype = base.prototype;
    return Base;
  };
  globals.RangeError ??= globals.$errorBase({ prototype: Object.create(Error.prototype) });
  // The engine keeps a class, and so changes to it, only once it has been named bare.
  const classes = { Error, RangeError, ReferenceError, SyntaxError, TypeError };
  Object.entries(classes).forEach(([name, { prototype }]) => {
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
