// What is left of the chip's start-up when the engine has started it.

import { takeResetFlags } from "../../../drivers/stm32f4/watchdog.ts";

takeResetFlags();
