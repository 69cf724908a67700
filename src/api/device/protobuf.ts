export * from "../../core/rpc/protobuf.ts";
