// The sample firmware: it blinks the LED, answers the button, logs a thermometer and serves RPC.

import { board } from "purslane/board";
import { log } from "purslane/log";
import { deviceService, echoService, logService, serveRpc } from "purslane/rpc";
import { Blinker } from "./blinker.ts";
import { answerButton } from "./button.ts";
import { sensorService } from "./sensor-service.ts";
import { Thermometer } from "./thermometer.ts";

log.info("The Purslane sample is running on %s", board.name);

const blinker = new Blinker(board.led);
blinker.start();
answerButton(board.button, blinker);

const thermometer = new Thermometer(board.i2c);
thermometer.start();

serveRpc([echoService, logService, deviceService, sensorService(thermometer.sensor)]);
