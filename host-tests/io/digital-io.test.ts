import { fileURLToPath } from "node:url";
import fc from "fast-check";
import ts from "typescript";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { InterruptTrigger, State } from "../../src/api/device/digital-io.ts";
import { MockLine, useMockBoard, type MockBoard } from "../../src/api/host/testing.ts";
import { Status } from "../../src/core/status.ts";

let mock: MockBoard;
test.before.each(() => void (mock = useMockBoard()));
test.after.each(() => mock.restore());

function listen(line: MockLine) {
  const heard: [State, number][] = [];
  assert.is(line.enable(), Status.Ok);
  void line.setInterruptHandler(InterruptTrigger.BothEdges, (state, us) => heard.push([state, us]));
  assert.is(line.enableInterruptHandler(), Status.Ok);
  return heard;
}

test("asking a line for what it lacks is a type error", () => {
  const path = fileURLToPath(new URL("capabilities.types.ts", import.meta.url));
  const program = ts.createProgram([path], {
    strict: true,
    noEmit: true,
    allowImportingTsExtensions: true,
    module: ts.ModuleKind.NodeNext,
    lib: ["lib.es5.d.ts"],
    types: [],
    skipLibCheck: true,
  });
  const errors = ts.getPreEmitDiagnostics(program, program.getSourceFile(path));
  assert.equal(
    errors.map((error) => ts.flattenDiagnosticMessageText(error.messageText, "\n")),
    [],
  );
});

test("a pin claimed twice is refused by name", () => {
  assert.is(new MockLine({ pin: "GP4" }).enable(), Status.Ok);
  assert.is(new MockLine({ pin: "GP4" }).enable(), Status.AlreadyExists);
  assert.equal(mock.logs.messages("ERROR"), [
    "a mock line cannot have GP4: a mock line is using it",
  ]);
});

test("a line that was never enabled says so, once", () => {
  const [forgotten, retired] = [new MockLine({ pin: "GP4" }), new MockLine({ pin: "GP5" })];
  assert.equal([retired.enable(), retired.disable()], [Status.Ok, Status.Ok]);
  for (const line of [forgotten, forgotten, retired]) {
    assert.is(line.setStateActive(), Status.FailedPrecondition);
  }
  assert.equal(
    mock.logs.messages("WARN").map((message) => message.trim()),
    ["a driver does nothing until enable() is called on it: GP4"],
  );
});

test("a debounce time that makes no sense throws", () => {
  for (const debounceMs of [-1, NaN, Infinity])
    assert.throws(() => new MockLine({ debounceMs }), /debounceMs/);
});

test("an edge keeps its time when the microsecond counter wraps", async () => {
  const line = new MockLine({ debounceMs: 10 });
  const heard = listen(line);
  const edgeUs = 2 ** 32 - 3000;
  await mock.clock.advance((edgeUs - mock.clock.nowUs) / 1000);
  line.drive(State.Active);
  await mock.clock.advance(9);
  assert.equal(heard, []);
  await mock.clock.advance(3);
  assert.equal(heard, [[State.Active, edgeUs]]);
});

test("debouncing reports exactly the states that last", async () => {
  const holds = fc.array(fc.constantFrom(1, 3, 9, 11, 30), { maxLength: 30 });
  const property = fc.asyncProperty(holds, async (holdsMs) => {
    const line = new MockLine({ debounceMs: 10 });
    const heard = listen(line);
    const expected = [State.Inactive];
    for (const [index, ms] of [...holdsMs, 30].entries()) {
      const state = index % 2 === 0 ? State.Active : State.Inactive;
      line.drive(state);
      await mock.clock.advance(ms);
      if (ms > 10 && expected.at(-1) !== state) expected.push(state);
    }
    assert.equal(
      heard.map(([state]) => state),
      expected.slice(1),
    );
    void line.disable();
  });
  await fc.assert(property, { seed: 1, numRuns: 50 });
});

test.run();
