import { board } from "purslane/board";
import { InterruptTrigger, Pull } from "purslane/digital-io";
import { ssd1306OnI2c } from "purslane/display";
import { log } from "purslane/log";
import { adcInput, digitalIn, pwmOutput, ws2812 } from "purslane/rp2040";
import { echoService, implement, serveRpc } from "purslane/rpc";
import { Tmp102 } from "purslane/sensors";
import { Status } from "purslane/status";
import { Counter } from "./counter.pb.ts";

log.warn("%s <b>%s</b>", '<img src=x onerror="document.title=1">', "\x1b[31m\u202e");

let presses = 0;
void board.led.enable();
void board.button.enable();
void board.button.setInterruptHandler(InterruptTrigger.ActivatingEdge, () => {
  log.info("press %d", ++presses);
  void (presses % 2 ? board.led.setStateActive() : board.led.setStateInactive());
});
void board.button.enableInterruptHandler();

function burn(): void {
  throw new Error("the fuse is out");
}

const fuse = digitalIn(14, { pull: Pull.Up });
const oven = new Tmp102(board.i2c, { address: 0x49 });
void fuse.enable();
void board.i2c.setFrequency(1_000_000);
void board.i2c.enable();
setInterval(() => {
  const reading = oven.readCelsius();
  if (reading.status === Status.Ok) log.info("oven at %.2f C", reading.value);
  const intact = fuse.isStateActive();
  if (intact.status === Status.Ok && !intact.value) burn();
}, 200);

const display = ssd1306OnI2c(board.i2c);
display.fillRect(10, 20, 3, 2);
void (await display.show());

const strip = ws2812(22, { count: 2 });
void strip.enable();
strip.setColor(1, 0xff0040);
void (await strip.show());

const knob = adcInput(26);
const fan = pwmOutput(16, { frequencyHz: 1000 });
void knob.enable();
void fan.enable();
setInterval(() => void fan.setDuty((knob.read().value ?? 0) / 4096), 100);

const counter = implement(Counter, {
  async follow({ periodMs }, call) {
    let value = 0;
    const timer = setInterval(() => void call.write({ value: value++ }), periodMs);
    void (await call.closed());
    clearInterval(timer);
    log.info("the count was cancelled");
    return Status.Ok;
  },
});
serveRpc([echoService, counter]);
