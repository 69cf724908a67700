export { addToDatabaseFile, loadDatabases } from "../../formats/tokens/files.ts";
export { ReloadingDetokenizer, type ReloadingOptions } from "../../host/tokens/reloading.ts";
export { detokenizeStream } from "../../host/tokens/text-filter.ts";
