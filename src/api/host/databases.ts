export { addToDatabaseFile, loadDatabases } from "../../host/tokens/files.ts";
export { ReloadingDetokenizer, type ReloadingOptions } from "../../host/tokens/reloading.ts";
export { detokenizeStream } from "../../host/tokens/text-filter.ts";
