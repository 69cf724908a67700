import { test } from "uvu";
import { assertRefused } from "../../support/compile.ts";

test("a pin that cannot serve is answered with those that can", () =>
  assertRefused(`
    import { adcInput, digitalOut, i2c1, pwmOutput, spi0, uart1 } from "purslane/rp2040";
    import * as stm32 from "purslane/stm32f4";
    const WIRING = { sda: 2, scl: 4 } as const;
    export function wire(anyPin: number) {
      uart1({ tx: 0 }); // error: ^GP0 cannot be \`tx\` of uart1; use GP4, GP8, GP20 or GP24$
      uart1({ tx: 4, rx: anyPin }); // error: type number cannot be \`rx\` of uart1; use GP5, GP9
      uart1({ tx: 4, baudRate: "fast" }); // error: 'string' is not assignable
      i2c1(WIRING); // error: GP4 cannot be \`scl\` of i2c1; use GP3, GP7
      spi0({ sck: 3, tx: 3 }); // error: GP3 cannot be \`sck\` of spi0; use GP2, GP6, GP18 or GP22
      adcInput(25); // error: GP25 cannot be \`pin\` of adcInput; use GP26, GP27, GP28 or GP29
      pwmOutput(30, { frequencyHz: 50 }); // error: use GP0 to GP29$
      digitalOut(31); // error: use GP0 to GP29$
      stm32.usart2({ tx: "PA9" }); // error: PA9 cannot be \`tx\` of stm32.usart2; use PA2 or PD5
      stm32.digitalOut("PZ1"); // error: use PA0 to PA15, PB0 to PB15,
    }`));

test.run();
