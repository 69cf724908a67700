// How a raised signal reaches the event loop in Node. Each engine binds a file of its own.

let listener: (() => void) | undefined;

export function onWake(next: () => void): void {
  listener = next;
}

/** @intrinsic */
export function wakeEventLoop(): void {
  void Promise.resolve().then(listener);
}
