// The library's marked methods stay interpreted in a program whose own code could take their place.

import { test } from "uvu";
import * as assert from "uvu/assert";
import { compileSource } from "../../support/compile.ts";

const USES_SYS_IO = `
  import { board } from "purslane/board";
  import { UartSysIo } from "purslane/sys-io";
  import type { Uart } from "purslane/uart";
  const use = (uart: Uart) => void new UartSysIo(uart).writeByte(1);
  use(board.uart);`;

const cases = {
  "use(board.uart as Uart); export const note = { write: 1 } as const;": true,
  "const part = { write: () => 0 }; use(part as unknown as Uart);": false,
  "use(new Proxy(board.uart, {}));": false,
  "board.uart.write = board.uart.tryWriteFor = () => 0 as never;": false,
};

for (const [code, isNative] of Object.entries(cases)) {
  test(`${code} leaves SysIo ${isNative ? "native" : "interpreted"}`, async () => {
    const { nativeC } = await compileSource(USES_SYS_IO + code);
    assert.is(nativeC.includes("UartSysIo__writeByte"), isNative);
  });
}

test.run();
