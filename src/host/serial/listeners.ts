/** The subscribers of a link's `onData`. */
export class DataListeners {
  readonly #listeners = new Set<(bytes: Uint8Array) => void>();

  readonly add = (listener: (bytes: Uint8Array) => void): (() => void) => {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  };

  readonly emit = (bytes: Uint8Array): void => {
    for (const listener of this.#listeners) listener(bytes);
  };
}
