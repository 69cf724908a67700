/** Whether a `purslane` command serves the page, rather than its being static files. */
declare const IS_SERVED: boolean;

declare module "*.css";

// The part of Web Serial that the page uses. TypeScript's DOM library lacks it.
interface SerialPort extends EventTarget {
  readonly readable: ReadableStream<Uint8Array> | null;
  readonly writable: WritableStream<Uint8Array> | null;
  open(options: { baudRate: number; bufferSize: number }): Promise<void>;
  close(): Promise<void>;
  getInfo(): { usbVendorId?: number; usbProductId?: number };
}

interface Navigator {
  readonly serial?: EventTarget & { requestPort(): Promise<SerialPort> };
}
