// An ordinary Moddable app that uses Purslane's logs and HDLC. See docs/moddable.md.

import { FrameDecoder, logBeat, logText, sendFrame, uiFrame } from "purslane/firmware";
import Timer from "timer";

const APP_ADDRESS = 7;

const decoder = new FrameDecoder(new Uint8Array(64));
const frame = uiFrame(APP_ADDRESS, Uint8Array.of(1, 2, 3));
decoder.process(frame, 0, frame.length);
logText(`A frame for address ${decoder.address()} came back`);

let beats = 0;
Timer.repeat(() => {
  logBeat(++beats);
  sendFrame(APP_ADDRESS, Uint8Array.of(beats));
}, 100);
