import type { DigitalOut } from "purslane/digital-io";
import { log } from "purslane/log";
import { Status, statusName } from "purslane/status";

export function startBlinking(led: DigitalOut, halfPeriodMs: number): void {
  const status = led.enable();
  if (status !== Status.Ok) {
    log.error("No LED: %s", statusName(status));
    return;
  }

  let changes = 0;
  setInterval(() => {
    if (changes++ % 2 === 0) {
      void led.setStateActive();
      log.info("Blink %d", (changes + 1) / 2);
    } else {
      void led.setStateInactive();
    }
  }, halfPeriodMs);
}
