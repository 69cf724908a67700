/** Callbacks that may come and go while they are being called. */
export class Listeners<T> {
  private listeners: readonly ((value: T) => void)[] = [];

  get empty(): boolean {
    return this.listeners.length === 0;
  }

  /** Returns the way to remove the listener. */
  add(listener: (value: T) => void): () => void {
    this.listeners = [...this.listeners, listener];
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
    };
  }

  emit(value: T): void {
    for (const listener of this.listeners) listener(value);
  }
}
