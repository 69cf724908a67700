import { test } from "uvu";
import { assertRefused } from "../../support/compile.ts";

test("PWM pins that clash are both named, and the new drivers' pins are claimed", async () => {
  await assertRefused(`
    import { adcInput, adcSampler, pwmOutput, spi0, ws2812 } from "purslane/rp2040";
    import * as stm32 from "purslane/stm32f4";
    const SERVO = { frequencyHz: 50 } as const;
    pwmOutput(16, { frequencyHz: 25_000 });
    pwmOutput(17, SERVO); // error: GP16 and GP17 share a PWM counter, but ask for 25000 Hz and 50 Hz
    pwmOutput(6, SERVO);
    pwmOutput(7, { frequencyHz: 50, duty: 0.1 });
    pwmOutput(22, SERVO); // error: GP6 and GP22 are one PWM output
    pwmOutput(8, SERVO);
    pwmOutput(9, { frequencyHz: Date.now() });
    stm32.pwmOutput("PA6", SERVO);
    stm32.pwmOutput("PC9", { frequencyHz: 60 }); // error: PA6 and PC9 share a PWM counter
    spi0({ sck: 2, tx: 3 });
    ws2812(3, { count: 1 }); // error: GP3 is already claimed
    spi0({ sck: 18 }); // error: SPI0 is already claimed
    adcInput(27);
    adcSampler({ pins: [26, 27], sampleRateHz: 1000 }); // error: GP27 is already claimed
  `);
});

test("a program that sets frequencies is left to the check in enable", async () => {
  await assertRefused(`
    import { pwmOutput } from "purslane/rp2040";
    pwmOutput(16, { frequencyHz: 100 });
    void pwmOutput(17, { frequencyHz: 50 }).setFrequency(100);
    pwmOutput(2, { frequencyHz: 50 });
    pwmOutput(18, { frequencyHz: 50 }); // error: GP2 and GP18 are one PWM output
  `);
});

test.run();
