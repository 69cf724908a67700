/** A byte stream to and from a device's console: a serial port or an emulated UART. */
export interface Link {
  /** Resolves once the bytes are on their way. */
  write(bytes: Uint8Array): Promise<void>;
  /** Calls `listener` with each chunk from the device. Returns a function that unsubscribes. */
  onData(listener: (bytes: Uint8Array) => void): () => void;
  close(): Promise<void>;
}
