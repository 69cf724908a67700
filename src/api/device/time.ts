export { micros } from "../../io/clock.ts";
export { busyWaitUs, sleep, uptimeUs } from "../../io/time.ts";
export {
  periodicTimer,
  type PeriodicTimer,
  type PeriodicTimerOptions,
  type TickHandler,
} from "../../io/timer/periodic-timer.ts";
