import { fileURLToPath } from "node:url";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { NS_PER_SECOND, NS_PER_US } from "../../src/emulator/scheduler.ts";
import { EmulatedBoard } from "../../src/testing/emulated-board.ts";

const [A, B, POWER, REVERSE, PROBE] = [6, 7, 16, 17, 22];
const TOP_SPEED = 30_000;
const TIME_CONSTANT_S = 0.04;

/** A motor that follows the PWM pin's mean, and turns an encoder. Speeds are counts a second. */
function attachMotor(board: EmulatedBoard) {
  const { scheduler } = board.pico;
  const motor = { count: 0, speed: 0, edges: 0, isHeld: false };
  let [position, drive, sinceNs] = [0.5, 0, 0];
  const move = () => {
    const seconds = (scheduler.nowNs - sinceNs) / NS_PER_SECOND;
    motor.speed += ((drive * TOP_SPEED - motor.speed) * seconds) / TIME_CONSTANT_S;
    if (motor.isHeld) motor.speed = 0;
    position += motor.speed * seconds;
    sinceNs = scheduler.nowNs;
    drive = board.readPin(POWER) ? (board.readPin(REVERSE) ? -1 : 1) : 0;
  };
  const turn = scheduler.alarm(() => {
    move();
    motor.edges += Number(Math.floor(position) !== motor.count);
    motor.count = Math.floor(position);
    board.drivePin(A, ((motor.count + 1) & 2) !== 0);
    board.drivePin(B, (motor.count & 2) !== 0);
    turn.after(7 * NS_PER_US);
  });
  turn.after(0);
  board.pico.pin(POWER).onChange(move);
  return motor;
}

test("no count is lost at 20,000 edges a second, and the loop keeps its period through collections", async () => {
  const board = await EmulatedBoard.build(
    fileURLToPath(new URL("../../examples/motor-control/main.ts", import.meta.url)),
  );
  const motor = attachMotor(board);
  const ticksUs: number[] = [];
  board.pico.pin(PROBE).onChange((high) => void (high && ticksUs.push(board.timeUs)));

  for (const target of [20_000, -20_000]) {
    for (let i = 0; i < 9; i++) await board.waitForLog("count");
    assert.ok(Math.abs(motor.speed - target) < 400, `the motor runs at ${motor.speed}`);
  }
  motor.isHeld = true;
  await board.waitForLog("count");
  const [count, , missed] = (await board.waitForLog("count")).message.match(/-?\d+/g)!.map(Number);
  assert.equal([count, missed], [motor.count, 0]);
  assert.ok(motor.edges > 30_000);

  const lateness = ticksUs.map((us, i) => us - ticksUs[0] - 1000 * i);
  const jitterUs = Math.max(...lateness) - Math.min(...lateness);
  assert.ok(ticksUs.length > 1900 && jitterUs < 50, `ticks spread over ${jitterUs} us`);
  await board.close();
});

test.run();
