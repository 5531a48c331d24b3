/** On while the recorder makes a real request, which must not be intercepted again. */
export const passThrough = { isOn: false };
