// The sample's parts on each STM32F4 board file, in Node against the register model.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { Blinker } from "../../src/app/blinker.ts";
import { answerButton } from "../../src/app/button.ts";
import { Thermometer } from "../../src/app/thermometer.ts";
import { BOARDS } from "../../src/formats/boards.ts";
import { Status } from "../../src/core/status.ts";
import { declareCrystal } from "../../src/drivers/stm32f4/rcc.ts";
import { PLLCFGR } from "../../src/drivers/stm32f4/registers/rcc.ts";
import { PARTS } from "../../src/emulator/stm32f4/parts.ts";
import { importBoard } from "../support/boards.ts";
import { STM32F4_BOARDS, wireBoard } from "../support/stm32f4-boards.ts";
import { resetChipModel } from "../support/stm32f4.ts";

for (const { name, engines } of BOARDS.filter((board) => board.chip === "stm32f4")) {
  for (const engine of engines.filter((each) => each === "xs" || each === "espruino")) {
    test(`${name} runs the sample, with the clocks as under ${engine}`, async () => {
      const options = STM32F4_BOARDS[name].chip;
      const { chip, clock, logs } = resetChipModel({ ...options, espruinoClocks: engine !== "xs" });
      const { terminal, isLit, thermometer, setButton } = wireBoard(chip, name);
      declareCrystal(0);
      const { board, startChip } = await importBoard(name);
      assert.is(board.name, name);
      if (engine === "xs") {
        startChip();
        assert.is(chip.rcc.coreHz, PARTS[options.part].coreMhz * 1e6);
        assert.ok(chip.rcc.has(PLLCFGR, PLLCFGR.PLLSRC), "the crystal did not start");
      }

      terminal.format = { baudRate: 115200, dataBits: 8, parity: "none", stopBits: 1 };
      assert.is(board.uart.enable(), Status.Ok);
      assert.is(board.sysIo.writeLine("hello").status, Status.Ok);
      terminal.write("?");
      assert.equal(board.sysIo.readByte(), { status: Status.Ok, value: 0x3f });

      thermometer.celsius = 31.25;
      const blinker = new Blinker(board.led);
      blinker.start();
      answerButton(board.button, blinker);
      new Thermometer(board.i2c).start();
      for (const expected of [true, false, true]) {
        await clock.advance(250);
        assert.is(isLit(), expected);
        await clock.advance(250);
      }
      assert.match(Buffer.from(terminal.read()).toString(), /^hello\r?\n$/);
      assert.ok(
        logs.some((args) => args.includes(31.25)),
        JSON.stringify(logs),
      );

      const presses = () => logs.filter(([format]) => format.startsWith("Button press")).length;
      for (const isDown of [true, false]) {
        setButton(isDown);
        await clock.advance(50);
        assert.is(presses(), 1);
      }
      assert.is(board.button.disable(), Status.Ok);
    });
  }
}

test.run();
