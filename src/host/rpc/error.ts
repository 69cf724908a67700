import { statusName, type ErrorStatus } from "../../core/status.ts";
import { UserError } from "../../base/errors.ts";

/** A call that did not end with OK. */
export class RpcError extends UserError {
  override readonly name: string = "RpcError";
  /** The response that came with the status, if the method has one and the device sent it. */
  declare readonly response?: unknown;

  constructor(
    /** `package.Service.Method`. */
    readonly method: string,
    readonly status: ErrorStatus,
    explanation?: string,
    options?: ErrorOptions & { response?: unknown },
  ) {
    super(`${method}: ${statusName(status)}${explanation ? ` (${explanation})` : ""}`, options);
    if (options?.response !== undefined) this.response = options.response;
  }
}
