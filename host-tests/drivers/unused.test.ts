import { test } from "uvu";
import * as assert from "uvu/assert";
import { sourcePath } from "../../src/base/package-root.ts";
import { compileSource } from "../support/compile.ts";

/** The script and the C of a program that uses two lines, less the number that names its build. */
async function compiledWith(rp2040: string, stm32f4: string, ...others: string[]) {
  const { code, nativeC, buildId } = await compileSource(`
    import * as rp2040 from ${JSON.stringify(rp2040)};
    import * as stm32 from ${JSON.stringify(stm32f4)};
    ${others.map((name) => `import "purslane/${name}";`).join("")}
    for (const line of [rp2040.digitalOut(2), stm32.digitalOut("PA5")]) void line.enable();`);
  return [code, nativeC].map((text) => text.replaceAll(String(buildId), "").split("\n").sort());
}

test("SPI, the ADC, PWM, displays and LEDs add nothing to a program that does not use them", async () => {
  assert.equal(
    await compiledWith("purslane/rp2040", "purslane/stm32f4", "display", "leds", "spi"),
    await compiledWith(
      sourcePath("drivers/rp2040/digital-io.ts"),
      sourcePath("drivers/stm32f4/gpio.ts"),
    ),
  );
});

test.run();
