import { InterruptTrigger, type DigitalInterrupt } from "purslane/digital-io";
import { log } from "purslane/log";
import { Status, statusName } from "purslane/status";
import type { Blinker } from "./blinker.ts";

/** Makes each press of `button` change the speed of `blinker`. */
export function answerButton(button: DigitalInterrupt, blinker: Blinker): void {
  let presses = 0;
  const onPress = (): void => {
    presses++;
    log.info("Button press %u: now blinking every %u ms", presses, blinker.changeSpeed());
  };

  let status = button.enable();
  if (status === Status.Ok)
    status = button.setInterruptHandler(InterruptTrigger.ActivatingEdge, onPress);
  if (status === Status.Ok) status = button.enableInterruptHandler();
  if (status !== Status.Ok) log.error("The button cannot be watched: %s", statusName(status));
}
