import { statusName, type ErrorStatus } from "../../core/status.ts";
import { UserError } from "../../base/errors.ts";

/** A call that did not end with OK. */
export class RpcError extends UserError {
  override readonly name: string = "RpcError";

  constructor(
    /** `package.Service.Method`. */
    readonly method: string,
    readonly status: ErrorStatus,
    explanation?: string,
    options?: ErrorOptions,
  ) {
    super(`${method}: ${statusName(status)}${explanation ? ` (${explanation})` : ""}`, options);
  }
}
