/** The version of irt. */
export const VERSION = "0.1.0";
