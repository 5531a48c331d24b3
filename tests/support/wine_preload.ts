// Loaded before each test file under Wine. Its console keeps escape sequences as text, so the screen
// is garbled, and the tests that read one are skipped.
const READS_SCREEN = /\.terminal\(|Terminal\(|\.waitFor\(|\benter\(/;

const declare = Deno.test;

function test(...args) {
  const fn = args.find((each) => typeof each === "function") ?? args[0].fn;
  if (READS_SCREEN.test(String(fn))) declare({ name: args[0].name ?? args[0], fn, ignore: true });
  else declare(...args);
}

Deno.test = Object.assign(test, declare);
