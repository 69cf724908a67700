import { uptimeUs } from "../../io/time.ts";

export function queueMicrotask(callback: () => void): void {
  if (typeof callback !== "function") throw new TypeError("a microtask needs a function");
  void Promise.resolve().then(() => void callback());
}

export const performance = {
  now: (): number => uptimeUs() / 1000,
};
