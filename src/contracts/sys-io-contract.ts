import { Status } from "../core/status.ts";
import type { SysIo } from "../io/sys-io.ts";
import { sleep } from "../io/time.ts";
import { Checks, pattern, type ContractResult } from "./checks.ts";

/** @param io reads back what it writes, at 115200 baud or faster, and has nothing unread. */
export async function sysIoContract(io: SysIo): Promise<ContractResult> {
  const check = new Checks("sys_io");
  check.status("tryReadByte with nothing sent", io.tryReadByte().status, Status.Unavailable);

  check.ok("writeByte", io.writeByte(0xff));
  check.equal("readByte waits for it", io.readByte().value, 0xff);
  check.ok("writeByte of zero", io.writeByte(0));
  await sleep(5);
  check.equal("tryReadByte once it has come", io.tryReadByte().value, 0);
  check.status("writeByte of 256", io.writeByte(256), Status.InvalidArgument);

  const line = new Uint8Array(6);
  check.sized("writeLine counts bytes and CR LF", io.writeLine("hé!"), Status.Ok, 6);
  check.sized("readBytes", io.readBytes(line), Status.Ok, 6);
  check.bytes("the line", line, [0x68, 0xc3, 0xa9, 0x21, 0x0d, 0x0a]);
  check.sized("writeLine of nothing", io.writeLine(""), Status.Ok, 2);
  check.sized("readBytes of the line end", io.readBytes(new Uint8Array(2)), Status.Ok, 2);

  const block = new Uint8Array(100);
  check.sized("writeBytes", io.writeBytes(pattern(100, 1)), Status.Ok, 100);
  check.sized("readBytes of a block", io.readBytes(block), Status.Ok, 100);
  check.bytes("the block", block, pattern(100, 1));
  check.sized("writeBytes of nothing", io.writeBytes(new Uint8Array(0)), Status.Ok, 0);
  check.sized("readBytes of nothing", io.readBytes(new Uint8Array(0)), Status.Ok, 0);
  check.status("tryReadByte at the end", io.tryReadByte().status, Status.Unavailable);
  return check.finish();
}
