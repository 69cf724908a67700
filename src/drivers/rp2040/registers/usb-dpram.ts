// The start of the USB controller's RAM. It has no set and clear aliases.

import { register } from "../../../io/register.ts";

export const USB_DPRAM_BASE = 0x50100000;
export const USB_DPRAM_BYTES = 4096;

export const SETUP_PACKET_LOW = register(0x00);
export const SETUP_PACKET_HIGH = register(0x04);
/** Each of these two is followed by the same for OUT, and then for the next endpoint. */
export const EP1_IN_CONTROL = register(0x08, {
  ENABLE: 31,
  INTERRUPT_PER_BUFF: 29,
  ENDPOINT_TYPE: [27, 26],
  BUFFER_ADDRESS: [15, 0],
});
export const EP0_IN_BUFFER_CONTROL = register(0x80, {
  FULL_0: 15,
  PID_0: 13,
  STALL: 11,
  AVAILABLE_0: 10,
  LENGTH_0: [9, 0],
});

/** Both directions of EP0 use this buffer. */
export const EP0_BUFFER_OFFSET = 0x100;
export const FIRST_FREE_OFFSET = 0x180;
