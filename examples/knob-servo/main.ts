// A potentiometer between 3V3 and ground, with its wiper on GP26, turns a servo on GP16.
//
//   purslane run examples/knob-servo/main.ts --web

import { log } from "purslane/log";
import { adcInput, pwmOutput } from "purslane/rp2040";
import { Status, statusName } from "purslane/status";
import { followKnob } from "./follow.ts";

const status = followKnob(adcInput(26), pwmOutput(16, { frequencyHz: 50 }));
if (status !== Status.Ok) log.error("Cannot start: %s", statusName(status));
