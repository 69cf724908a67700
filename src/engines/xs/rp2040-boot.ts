// What port/boot2.S had no console to say.

import { log } from "../../core/log.ts";
import { SSI_BASE, SSI_CTRLR0 } from "../../drivers/rp2040/registers/core.ts";
import { read32 } from "../../io/mmio.ts";

if ((read32(SSI_BASE + SSI_CTRLR0.offset) & SSI_CTRLR0.SPI_FRF) === 0) {
  log.warn("this flash chip gives no quad reads, so code in flash runs several times slower");
}
