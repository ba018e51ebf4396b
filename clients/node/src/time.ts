export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

/** How far a clock may be behind the latest time seen: NTP steps it back now and then, and replicas differ. */
export const CLOCK_TOLERANCE = 5 * MINUTE;
