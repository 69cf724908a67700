import { DeviceClient } from "../../core/rpc/device.pb.ts";
import { Status } from "../../core/status.ts";
import type { Link } from "../../base/link.ts";
import { RpcClient } from "./client.ts";
import { RpcError } from "./error.ts";

const REPLY_TIMEOUT_MS = 1000;

/** @returns undefined if the firmware agreed to restart in its boot loader; else why it will not. */
export async function requestBootloader(
  link: Link,
  timeoutMs: number = REPLY_TIMEOUT_MS,
): Promise<string | undefined> {
  const client = new RpcClient(link, { timeoutMs });
  try {
    await client.service(DeviceClient).rebootToBootloader();
    return undefined;
  } catch (error) {
    if (!(error instanceof RpcError)) throw error;
    if (error.status === Status.DeadlineExceeded) return "the firmware does not answer RPC";
    if (error.status === Status.NotFound) return "the firmware does not serve deviceService";
    return error.message;
  } finally {
    await client.close();
  }
}
