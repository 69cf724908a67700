import { SpiEchoPart } from "../../../src/emulator/parts/spi-part.ts";
import type { Pico } from "../../../src/emulator/rp2040/pico.ts";

/** What firmware/benches.ts expects. */
export function wireBenches(pico: Pico) {
  for (const mode of [0, 1, 2, 3]) {
    pico.attachSpi(new SpiEchoPart({ mode }), { sck: 2, tx: 3, rx: 4, cs: 6 + mode });
  }
  pico.connectPins(11, 12);
  pico.connectPins(13, 26);
  pico.connectPins(17, 18);
  pico.setVoltage(29, 1.234);
  pico.setChipTemperature(40);
}

/** A voltage that reads as 0, 1, 2 and so on in turn, so that a sample tells which one it is. */
export function countingVoltage() {
  const source = { conversions: 0, voltage: () => ((source.conversions++ % 4096) * 3.3) / 4096 };
  return source;
}
