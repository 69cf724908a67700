// What happens before the application's first line, on every engine.

import { consoleUart } from "../../boards/current.ts";
import { log } from "../../core/log.ts";
import { startClock } from "../../io/clock.ts";
import { buildId } from "./system.ts";

startClock();
// Nothing could report a failure, as with a dead crystal. The application can still drive its lines.
void consoleUart.enable();
log.info("boot, build %08x■build♦%08x", buildId(), buildId());
