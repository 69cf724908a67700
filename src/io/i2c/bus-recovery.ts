import type { Deadline } from "../deadline.ts";
import { busyWaitUs } from "../time.ts";
import { I2cFailure } from "./initiator.ts";

/** The two wires, as a driver can work them by hand. */
export interface BusPins {
  /** The level on the wire, whoever has the pin. */
  readSda(): boolean;
  readScl(): boolean;
  /** Takes both pins from the controller as released open-drain outputs, or gives them back. */
  setManual(isManual: boolean): void;
  /** True lets go of the wire; false pulls it low. */
  driveSda(isHigh: boolean): void;
  driveScl(isHigh: boolean): void;
}

/** A target that is sending has at most eight bits and an acknowledge to go. */
const RECOVERY_CLOCKS = 9;
/** Slow enough for any target: under 100 kHz. */
const HALF_PERIOD_US = 5;
/** SDA low under a high SCL this many times in a row is no other controller's traffic. */
const STUCK_SAMPLES = 8;
const SAMPLE_GAP_US = 13;

/** Waits for both wires to be high. BusStuck means that `recoverBus` is worth a try. */
export function awaitIdleBus(pins: BusPins, deadline: Deadline): I2cFailure {
  let stuckSamples = 0;
  for (;;) {
    const isClockHigh = pins.readScl();
    if (isClockHigh && pins.readSda()) return I2cFailure.None;
    stuckSamples = isClockHigh ? stuckSamples + 1 : 0;
    if (stuckSamples === STUCK_SAMPLES) return I2cFailure.BusStuck;
    if (deadline.expired()) return I2cFailure.Timeout;
    busyWaitUs(SAMPLE_GAP_US);
  }
}

/**
 * The "bus clear" of the I2C specification (UM10204, 3.1.16): up to nine clocks, and a STOP.
 * @flash
 */
export function recoverBus(pins: BusPins, deadline: Deadline): I2cFailure {
  pins.setManual(true);
  let failure = I2cFailure.BusStuck;
  for (let i = 0; i < RECOVERY_CLOCKS && failure === I2cFailure.BusStuck; i++) {
    failure = clockAndStop(pins, deadline);
  }
  pins.setManual(false);
  return failure;
}

/**
 * Every clock ends in an attempt at a STOP. Were the STOP left until SDA is seen high, its own
 * clock could have the target put out another zero.
 */
function clockAndStop(pins: BusPins, deadline: Deadline): I2cFailure {
  pins.driveScl(false);
  pins.driveSda(false);
  busyWaitUs(HALF_PERIOD_US);
  pins.driveScl(true);
  while (!pins.readScl() && !deadline.expired()) busyWaitUs(HALF_PERIOD_US);
  busyWaitUs(HALF_PERIOD_US);
  pins.driveSda(true);
  busyWaitUs(HALF_PERIOD_US);
  if (pins.readScl() && pins.readSda()) return I2cFailure.None;
  return deadline.expired() ? I2cFailure.Timeout : I2cFailure.BusStuck;
}
