import { test } from "uvu";
import * as assert from "uvu/assert";
import * as qspi from "../../../../src/drivers/rp2040/registers/qspi.ts";
import * as dpram from "../../../../src/drivers/rp2040/registers/usb-dpram.ts";
import * as usb from "../../../../src/drivers/rp2040/registers/usb.ts";
import { testWithShared } from "../../../support/shared.ts";
import { loadSvd, registerMismatches } from "../../../support/svd.ts";

testWithShared(test)("the registers of USB and of the flash's chip select are the SVD's", () => {
  const { peripherals, interrupts } = loadSvd("RP2040");
  for (const [block, ours] of Object.entries({ USB: usb, USB_DPRAM: dpram, IO_QSPI: qspi })) {
    assert.equal(registerMismatches(ours, peripherals[block]), []);
    assert.is(ours[`${block}_BASE`], peripherals[block].base, block);
  }
  assert.is(usb.USBCTRL_IRQ, interrupts.USBCTRL_IRQ);
  const { LOW, HIGH } = peripherals.IO_QSPI.registers.GPIO_QSPI_SS_CTRL.fields.OUTOVER.values;
  assert.equal([qspi.OUTOVER_LOW, qspi.OUTOVER_HIGH], [LOW, HIGH]);
});

test.run();
