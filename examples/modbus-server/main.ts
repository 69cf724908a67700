// Modbus RTU server 17 on a shared RS-485 bus, with 32 holding registers.
//
// Wire a transceiver's DI to GP8, RO to GP9, and DE with /RE to GP10. The bus runs at 9600 baud with
// even parity, or at 115200 if GP11 is tied to ground.

import { Polarity, Pull } from "purslane/digital-io";
import { log } from "purslane/log";
import { digitalIn, digitalOut, uart1 } from "purslane/rp2040";
import { Status, statusName } from "purslane/status";
import { Parity } from "purslane/uart";
import { ModbusServer } from "./server.ts";

const ADDRESS = 17;

const jumper = digitalIn(11, { polarity: Polarity.ActiveLow, pull: Pull.Up });
const driverEnable = digitalOut(10);
const uart = uart1({ tx: 8, rx: 9, baudRate: 9600, parity: Parity.Even, receiveBufferBytes: 1024 });
for (const driver of [jumper, driverEnable, uart]) {
  if (driver.enable() !== Status.Ok) throw new Error("a driver did not start");
}
if (jumper.isStateActive().value) void uart.setBaudRate(115200);

const server = new ModbusServer(uart, driverEnable, ADDRESS, new Uint16Array(32));
const serving = server.serve();
log.info("server %d is listening at %d baud", ADDRESS, uart.achievedBaudRate());
log.error("the server stopped: %s", statusName(await serving));
