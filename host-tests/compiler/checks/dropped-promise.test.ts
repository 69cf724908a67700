import { test } from "uvu";
import { assertWarned } from "../../support/compile.ts";

test("a dropped promise is a warning, unless it starts a task on purpose", () =>
  assertWarned(`
    import { sleep } from "purslane/time";
    let isReady = false;
    async function prepare() { await sleep(1); isReady = true; }
    async function blink() { for (;;) await sleep(1); }
    const device = { async reset() {} };
    while (!isReady) sleep(10); // warning: promise from \`sleep\` is dropped
    prepare(); // warning: \`prepare\`.*await
    isReady && device.reset(); // warning: \`device.reset\`
    async function main() {
      prepare(); // warning: \`prepare\`
      await prepare();
      void prepare();
    }
    prepare().catch(() => {});
    setInterval(() => prepare(), 10);
    (async () => {})();
    blink();
    main();`));

test.run();
