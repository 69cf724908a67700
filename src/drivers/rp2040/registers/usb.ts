// The USB controller, in device mode.

import { register } from "../../../io/register.ts";

export const USB_BASE = 0x50110000;
export const USBCTRL_IRQ = 5;

export const ADDR_ENDP = register(0x00, { ADDRESS: [6, 0] });
export const MAIN_CTRL = register(0x40, { CONTROLLER_EN: 0 });
export const SOF_RD = register(0x48, { COUNT: [10, 0] });
export const SIE_CTRL = register(0x4c, { EP0_INT_1BUF: 29, PULLUP_EN: 16 });
export const SIE_STATUS = register(0x50, { BUS_RESET: 19, SETUP_REC: 17 });
/** These four have a bit for each direction of each endpoint, from EP0's IN on. */
export const BUFF_STATUS = register(0x58);
export const EP_ABORT = register(0x60);
export const EP_ABORT_DONE = register(0x64);
export const EP_STALL_ARM = register(0x68);
export const USB_MUXING = register(0x74, { SOFTCON: 3, TO_PHY: 0 });
export const USB_PWR = register(0x78, { VBUS_DETECT_OVERRIDE_EN: 3, VBUS_DETECT: 2 });
export const INTE = register(0x90, { DEV_SOF: 17, SETUP_REQ: 16, BUS_RESET: 12, BUFF_STATUS: 4 });
/** Has the same bits as INTE. */
export const INTS = register(0x98);
