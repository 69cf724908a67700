// The Lua library under lua5.4: its size, its speed, and whether time grows with the input alone.
import { statSync } from "node:fs";
import { join } from "node:path";
import { builtLibrary, luaLines } from "../host-tests/support/lua.ts";

const { folder, run } = builtLibrary();
const SIZES = [50_000, 400_000];

const [heap] = luaLines(
  folder,
  `local function used() collectgarbage() collectgarbage() return collectgarbage("count") end
  local before = used()
  require("purslane")
  print(used() - before)`,
);

/** The least CPU time of three runs, in seconds. */
function seconds(setUp: string, work: string): number {
  const [best] = run(`${setUp}
    local best = math.huge
    for _ = 1, 3 do
      local start = os.clock()
      ${work}
      best = math.min(best, os.clock() - start)
    end
    print(best)`);
  return Number(best);
}

const row = (name: string, figure: string): void => console.log(`${name.padEnd(24)}${figure}`);

row("purslane.lua", `${(statSync(join(folder, "purslane.lua")).size / 1024).toFixed(0)} KiB`);
row("heap once loaded", `${Number(heap).toFixed(0)} KiB`);

const logging = seconds(
  `local log = purslane.logger { write = function() end, module = "pump" }`,
  `for i = 1, 10000 do log:info("%d rpm, %.1f C", i, 21.5) end`,
);
row("a log of two numbers", `${(logging * 100).toFixed(0)} us`);

const JOBS = {
  uiFrame: "hdlc.uiFrame(1, payload)",
  decoder: "hdlc.decoder(#frame):process(frame)",
  tokenHash: "tokenizer.tokenHash(payload)",
};
for (const [name, work] of Object.entries(JOBS)) {
  const [small, large] = SIZES.map((size) => {
    const setUp = `local payload = ("purslane ~"):rep(${size / 10})
      local frame = hdlc.uiFrame(1, payload)`;
    return size / seconds(setUp, work) / 1e6;
  });
  row(name, `${small.toFixed(2)} MB/s at 50 kB, ${large.toFixed(2)} at 400 kB (target: alike)`);
}
