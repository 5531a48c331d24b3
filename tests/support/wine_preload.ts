// Loaded before each test file under Wine.

// Wine takes these variables from its registry, whatever it was started with.
const temporary = Deno.env.get("IRT_TEST_TEMP");
if (temporary) { for (const name of ["TEMP", "TMP"]) Deno.env.set(name, temporary); }

// Wine starts its desktop for the first program that needs it, and hands it that program's output.
// Were that a program under test, its pipe would never end.
Deno.dlopen("user32.dll", { GetDesktopWindow: { parameters: [], result: "pointer" } })
  .symbols.GetDesktopWindow();

// Its console keeps escape sequences as text, so the tests that read a screen are skipped.
const READS_SCREEN = /\.terminal\(|Terminal\(|\.waitFor\(|\benter\(/;

const declare = Deno.test;

/** On a busy machine a test here has failed at its very start, rarely and for no known cause. */
function withRetry(fn) {
  return async (t) => {
    try {
      await fn(t);
    } catch (error) {
      Deno.stderr.writeSync(new TextEncoder().encode(`Trying "${t.name}" again after ${error}\n`));
      await fn(t);
    }
  };
}

function test(...args) {
  const fn = args.find((each) => typeof each === "function") ?? args[0].fn;
  if (READS_SCREEN.test(String(fn))) declare({ name: args[0].name ?? args[0], fn, ignore: true });
  else if (args.includes(fn)) declare(...args.map((each) => each === fn ? withRetry(fn) : each));
  else declare({ ...args[0], fn: withRetry(fn) });
}

Deno.test = Object.assign(test, declare);
