// The native code that reaches furthest into the engine, whose XS is another here.

import { log } from "purslane/log";
import "../../../compiler/native/firmware/engine-calls.ts";
import "../../../compiler/native/firmware/keeping.ts";
import "../../../compiler/native/firmware/making.ts";

log.info("finished");
