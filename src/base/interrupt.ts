// The ways in which a command is told to stop: Ctrl-C, SIGTERM, or the loss of its output.

const SIGNALS = ["SIGINT", "SIGTERM"];
const listeners = new Set<() => void>();

/** Calls `stop` once, so a second Ctrl-C ends the process. Returns the way to stop listening. */
export function onInterrupt(stop: () => void): () => void {
  const forget = (): void => {
    listeners.delete(listener);
    for (const signal of SIGNALS) process.off(signal, listener);
  };
  const listener = (): void => {
    forget();
    stop();
  };
  listeners.add(listener);
  for (const signal of SIGNALS) process.on(signal, listener);
  return forget;
}

/** Acts as Ctrl-C does. Returns whether the command has anything to finish first. */
export function interrupt(): boolean {
  const isHeard = listeners.size > 0;
  for (const listener of listeners) listener();
  return isHeard;
}
