/** Pigweed's status codes. Dropping one without `void` fails the build. */
export enum Status {
  Ok = 0,
  Cancelled = 1,
  Unknown = 2,
  InvalidArgument = 3,
  DeadlineExceeded = 4,
  NotFound = 5,
  AlreadyExists = 6,
  PermissionDenied = 7,
  ResourceExhausted = 8,
  FailedPrecondition = 9,
  Aborted = 10,
  OutOfRange = 11,
  Unimplemented = 12,
  Internal = 13,
  Unavailable = 14,
  DataLoss = 15,
  Unauthenticated = 16,
}

export type ErrorStatus = Exclude<Status, Status.Ok>;

/** The size counts what was done, whatever the status. */
export interface StatusWithSize {
  readonly status: Status;
  readonly size: number;
}

export type Result<Value> =
  | { readonly status: Status.Ok; readonly value: Value }
  | { readonly status: ErrorStatus; readonly value?: undefined };

export const STATUS_NAMES: readonly string[] = [
  "OK",
  "CANCELLED",
  "UNKNOWN",
  "INVALID_ARGUMENT",
  "DEADLINE_EXCEEDED",
  "NOT_FOUND",
  "ALREADY_EXISTS",
  "PERMISSION_DENIED",
  "RESOURCE_EXHAUSTED",
  "FAILED_PRECONDITION",
  "ABORTED",
  "OUT_OF_RANGE",
  "UNIMPLEMENTED",
  "INTERNAL",
  "UNAVAILABLE",
  "DATA_LOSS",
  "UNAUTHENTICATED",
];

/** Pigweed's name for a status. As an argument of a log call it costs one byte on the wire. */
export function statusName(status: Status): string {
  return STATUS_NAMES[status] ?? "INVALID STATUS";
}
