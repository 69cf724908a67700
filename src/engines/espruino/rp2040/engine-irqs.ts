/** TIMER_IRQ_3, which wakes the engine, USBCTRL_IRQ and IO_IRQ_BANK0. */
export const ENGINE_IRQS: readonly number[] = [3, 5, 13];
