export { rgb, type LedStrip, type LedStripOptions } from "../../io/led-strip.ts";
