// The project's settings as device code sees them. A build rewrites the values from purslane.json.

export const LOG_TIMESTAMPS: boolean = true;
export const LOG_WAITS_FOR_ROOM: boolean = false;
export const LOG_AS_BASE64: boolean = false;
export const LOG_QUEUE_BYTES: number = 2048;
export const CONSOLE_BAUD_RATE: number = 115200;
export const RPC_MTU: number = 1024;
export const CONSOLE_IS_USB: boolean = false;
export const USB_VENDOR_ID: number = 0x2e8a;
export const USB_PRODUCT_ID: number = 0x000a;
export const USB_MANUFACTURER: string = "Purslane";
export const USB_PRODUCT: string = "Purslane board";
/** 0 where there can be no store. */
export const STORAGE_BYTES: number = 32768;

// And these from the board's file.
export const FLASH_BYTES: number = 2097152;
export const CRYSTAL_MHZ: number = 12;
export const CRYSTAL_STARTUP_MS: number = 6;
