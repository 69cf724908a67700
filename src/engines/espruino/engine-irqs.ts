// A build binds the chip's file of the same shape.

/** The interrupt lines that Espruino cannot do without. */
export const ENGINE_IRQS: readonly number[] = [];
