/** irt's exit statuses. */
export const EXIT = { passed: 0, failed: 1, usage: 2, interrupted: 130 } as const;
