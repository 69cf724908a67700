// What happens before the application's first line, on every engine.

import { consoleUart } from "../../boards/current.ts";
import { log } from "../../core/log.ts";
import { Status } from "../../core/status.ts";
import { startClock } from "../../io/clock.ts";
import { buildId } from "./system.ts";

startClock();
// With no console, nothing can report that it failed.
if (consoleUart.enable() !== Status.Ok) throw new Error("no console");
log.info("boot, build %08x■build♦%08x", buildId(), buildId());
