// What the modules generated from .proto files import.

export type { ClientDefinition, Init, ServiceDefinition } from "./definition.ts";
export * from "./fields.ts";
export { ProtoReader } from "./proto-reader.ts";
export { ProtoWriter } from "./proto-writer.ts";
