import { test } from "uvu";
import * as assert from "uvu/assert";
import {
  digitalInInterrupt,
  digitalInOut,
  i2c1,
  i2c2,
  i2c3,
  usart1,
  usart2,
  usart6,
} from "../../../src/api/device/stm32f4.ts";
import { Status } from "../../../src/core/status.ts";
import { UartSysIo } from "../../../src/io/sys-io.ts";
import { awaitedI2cContract } from "../../../src/contracts/awaited-i2c-contract.ts";
import { idleLineContract } from "../../../src/contracts/idle-line-contract.ts";
import { digitalIoContract } from "../../../src/contracts/digital-io-contract.ts";
import { i2cContract } from "../../../src/contracts/i2c-contract.ts";
import { attachContractParts } from "../../../src/testing/contract-parts.ts";
import { sysIoContract } from "../../../src/contracts/sys-io-contract.ts";
import { uartContract } from "../../../src/contracts/uart-contract.ts";
import { startedChip } from "../../support/stm32f4.ts";

// Between them these cover each part, each port, each EXTI interrupt group and both start-ups.
const SET_UPS = [
  {
    options: { part: "STM32F405" },
    uart: [usart1, "PB6", "PB7"],
    i2c: [i2c1, 1, "PB8", "PB9"],
    lines: ["PD13", "PA0"],
  },
  {
    options: { part: "STM32F411" },
    uart: [usart2, "PA2", "PA3"],
    i2c: [i2c2, 2, "PB10", "PB11"],
    lines: ["PA5", "PC15"],
  },
  {
    options: { part: "STM32F401", espruinoClocks: true },
    uart: [usart6, "PC6", "PC7"],
    i2c: [i2c3, 3, "PA8", "PC9"],
    lines: ["PB15", "PE7"],
  },
] as const;

async function assertKept(clock, contract, leastChecks: number) {
  const { failures, passed } = await clock.run(contract);
  assert.equal(failures, []);
  assert.ok(passed >= leastChecks, `only ${passed} checks ran`);
}

for (const { options, uart, i2c, lines } of SET_UPS) {
  test(`${options.part}: uart and sys_io`, async () => {
    const { chip, clock } = startedChip(options);
    const [create, tx, rx] = uart;
    chip.pin(tx).join(chip.pin(rx));
    await assertKept(clock, uartContract(create({ tx, rx })), 90);
    await assertKept(clock, idleLineContract(create({ tx, rx })), 25);

    const port = create({ tx, rx });
    assert.is(port.enable(), Status.Ok);
    await assertKept(clock, sysIoContract(new UartSysIo(port)), 15);
  });

  test(`${options.part}: digital_io`, async () => {
    const { chip, clock } = startedChip(options);
    chip.pin(lines[0]).join(chip.pin(lines[1]));
    const contract = digitalIoContract({
      output: (settings) => digitalInOut(lines[0], settings),
      input: (settings) => digitalInInterrupt(lines[1], settings),
    });
    await assertKept(clock, contract, 100);
  });

  test(`${options.part}: i2c`, async () => {
    const { chip, clock } = startedChip(options);
    const [create, port, scl, sda] = i2c;
    const bus = chip.connectI2cBus(scl, sda);
    attachContractParts((part) => bus.attach(part));
    await assertKept(clock, i2cContract(create({ scl, sda }), [100_000, 400_000]), 150);
    await assertKept(clock, awaitedI2cContract(create({ scl, sda })), 70);
    assert.is(chip.i2cs[port].surplusBytes, 0);
  });
}

test.run();
