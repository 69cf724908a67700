// Holds a motor at 20,000 encoder counts a second, and reverses it each second.
//
// Wire the encoder to GP6 and GP7, and an H-bridge's PWM and direction inputs to GP16 and GP17.
// GP22 is high while the control loop runs.

import { Pull } from "purslane/digital-io";
import { log } from "purslane/log";
import { InterruptPriority } from "purslane/native";
import { digitalInInterrupt, digitalOut, pwmOutput } from "purslane/rp2040";
import { Status } from "purslane/status";
import { collectGarbage } from "purslane/system";
import { periodicTimer } from "purslane/time";
import { Encoder } from "./encoder.ts";
import { PERIOD_US, SpeedLoop } from "./speed-loop.ts";

const encoder = new Encoder(
  digitalInInterrupt(6, { pull: Pull.Up }),
  digitalInInterrupt(7, { pull: Pull.Up }),
);
const power = pwmOutput(16, { frequencyHz: 20_000 });
const reverse = digitalOut(17);
const probe = digitalOut(22);
const loop = new SpeedLoop(encoder, power, reverse, probe);
const timer = periodicTimer(PERIOD_US, loop, { priority: InterruptPriority.High });

for (const driver of [encoder, power, reverse, probe, timer]) {
  if (driver.enable() !== Status.Ok) throw new Error("a driver did not start");
}

loop.target = 20_000;
setInterval(() => (loop.target = -loop.target), 1000);
setInterval(() => {
  log.info("count %d, speed %.0f, missed ticks %u", encoder.count, loop.speed, timer.missedTicks());
}, 100);
// Neither handler enters the engine, so not even this disturbs them.
setInterval(collectGarbage, 10);
