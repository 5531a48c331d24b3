#!/usr/bin/env -S deno run --allow-all
import { main } from "./src/host/cli/start/main.ts";

// A read of stdin may still be pending, and would keep the process alive.
Deno.exit(await main(Deno.args));
