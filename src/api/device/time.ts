export { micros } from "../../io/clock.ts";
export { busyWaitUs, sleep, uptimeUs } from "../../io/time.ts";
