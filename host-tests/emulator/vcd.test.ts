import { execFileSync, spawnSync } from "node:child_process";
import { readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { scratchFolder } from "../support/scratch.ts";
import { testIf } from "../support/shared.ts";
import { runningPico, startI2c, startUart } from "./support/registers.ts";

const newPath = () => join(scratchFolder(), "traces", "pins.vcd");

test("records each edge at its time, under the pin's name", async () => {
  const vcdPath = newPath();
  const pico = runningPico({ vcdPath });
  pico.advance(10_000 - pico.timeUs);
  pico.drivePin(25, true);
  pico.advance(2.5);
  pico.drivePin(25, false);
  pico.advance(1);
  await pico.close();
  const text = readFileSync(vcdPath, "utf8");
  const [, id] = /\$var wire 1 (\S) GP25_LED \$end/.exec(text);
  assert.match(text, "$timescale 100 ns $end");
  assert.ok(text.endsWith(`#100000\n1${id}\n#100025\n0${id}\n#100035\n`), text.slice(-60));
});

test("a long recording goes to the file as it happens", async () => {
  const vcdPath = newPath();
  const pico = runningPico({ vcdPath });
  startUart(pico);
  pico.console.write("U".repeat(2000));
  pico.advance(200_000);
  assert.ok(statSync(vcdPath).size > 100_000);
  await pico.close();
});

test("a path that cannot be written is a user's error", () => {
  assert.throws(() => runningPico({ vcdPath: scratchFolder() }), /Cannot write the VCD file/);
});

testIf(!spawnSync("sigrok-cli", ["--version"]).error, test)(
  "sigrok decodes UART and I2C",
  async () => {
    const vcdPath = newPath();
    const pico = runningPico({ vcdPath, demo: true });
    Object.assign(startUart(pico), { DR: 0x48 }).DR = 0x69;
    const i2c = startI2c(pico, 0x48);
    for (const command of [0, 0x100, 0x300]) i2c.DATA_CMD = command;
    pico.advance(500);
    await pico.close();
    const decode = (decoder, annotations) =>
      execFileSync("sigrok-cli", ["-i", vcdPath, "-P", decoder, "-A", annotations], {
        encoding: "utf8",
      })
        .replace(/^\S+: /gm, "")
        .trim()
        .split("\n");
    assert.equal(decode("uart:tx=GP0_TX", "uart=tx-data"), ["48", "69"]);
    assert.is(
      decode("i2c:sda=GP4_SDA:scl=GP5_SCL", "i2c=addr-data").join(", "),
      "Start, Write, Address write: 48, ACK, Data write: 00, ACK, Start repeat, Read, " +
        "Address read: 48, ACK, Data read: 15, ACK, Data read: 80, NACK, Stop",
    );
  },
);

test.run();
