// Loaded before each test file under Wine, to pass over what Wine 8 cannot show.

/** Tests that fail by a fault of Wine's, by the start of their names. */
const WINE_FAULTS: Record<string, string> = {};

/** Wine's console keeps escape sequences as text, so the screen that a test reads is garbled. */
const READS_SCREEN = /\.terminal\(|startTerminal\(/;

const declare = Deno.test;

function test(...args) {
  const name = args[0].name ?? args[0];
  const fn = args.find((each) => typeof each === "function") ?? args[0].fn;
  const isFault = Object.keys(WINE_FAULTS).some((start) => name.startsWith(start));
  if (isFault || READS_SCREEN.test(String(fn))) declare({ name, fn, ignore: true });
  else declare(...args);
}

Deno.test = Object.assign(test, declare);
