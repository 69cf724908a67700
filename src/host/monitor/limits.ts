/** Address to CRC, before escaping. A larger frame is reported as damage. */
export const MAX_FRAME_BYTES = 64 * 1024;

/** A longer line of plain text is shown in pieces. */
export const MAX_LINE_BYTES = 64 * 1024;

/** A longer line is not shown until it ends. */
export const MAX_PROMPT_BYTES = 1024;

/** How much of a damaged or unread frame its event quotes. */
export const MAX_QUOTED_BYTES = 64;

/** Output that may wait for a slow reader while a live device keeps sending. */
export const MAX_BACKLOG_BYTES = 16 * 1024 * 1024;
