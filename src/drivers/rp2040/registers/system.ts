// Resets, the power-on state machine, the watchdog and the timer.

import { register } from "../../../io/register.ts";

export const RESETS_BASE = 0x4000c000;
export const RESETS_RESET = register(0x00, {
  USBCTRL: 24,
  UART1: 23,
  UART0: 22,
  TIMER: 21,
  SPI1: 17,
  SPI0: 16,
  PWM: 14,
  PLL_USB: 13,
  PLL_SYS: 12,
  PIO1: 11,
  PIO0: 10,
  PADS_BANK0: 8,
  IO_BANK0: 5,
  I2C1: 4,
  I2C0: 3,
  DMA: 2,
  ADC: 0,
});
/** Has the same bits as RESET. */
export const RESETS_RESET_DONE = register(0x08);

export const PSM_BASE = 0x40010000;
export const PSM_WDSEL = register(0x08, { PROC1: 16, XOSC: 1, ROSC: 0 });

export const WATCHDOG_BASE = 0x40058000;
export const WATCHDOG_CTRL = register(0x00, {
  TRIGGER: 31,
  ENABLE: 30,
  PAUSE_DBG1: 26,
  PAUSE_DBG0: 25,
  PAUSE_JTAG: 24,
});
export const WATCHDOG_LOAD = register(0x04, { LOAD: [23, 0] });
export const WATCHDOG_REASON = register(0x08, { FORCE: 1, TIMER: 0 });
export const WATCHDOG_SCRATCH4 = register(0x1c);
export const WATCHDOG_TICK = register(0x2c, { ENABLE: 9, CYCLES: [8, 0] });

export const TIMER_BASE = 0x40054000;
export const TIMER_IRQ_0 = 0;
export const TIMER_ALARM0 = register(0x10);
export const TIMER_ARMED = register(0x20);
export const TIMER_TIMERAWH = register(0x24);
export const TIMER_TIMERAWL = register(0x28);
export const TIMER_DBGPAUSE = register(0x2c);
export const TIMER_INTR = register(0x34, { ALARM_0: 0 });
export const TIMER_INTE = register(0x38, { ALARM_0: 0 });
export const TIMER_INTF = register(0x3c, { ALARM_0: 0 });
export const TIMER_INTS = register(0x40);
