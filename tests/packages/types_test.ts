import { answers } from "../host/commands/support.ts";
import { assertHas } from "../support/irt.ts";
import { projectWithPackages } from "./support.ts";

Deno.test("type_of and ri read the declarations of real packages", async () => {
  using project = projectWithPackages();
  const expected = {
    "ty User.parse({})": '{ name: string; role: "a" | "b"; }',
    "ty z.infer<typeof User>": '{ name: string; role: "a" | "b"; }',
    "ty of(1).pipe(map(String))": "Observable<string>",
    "ty dayjs().unix()": "number",
    "ri User.safeParse": "safeParse(\n  data: unknown,",
    "ri map": "project: (value: T, index: number) => R",
  };
  const { stdout } = await project.session([
    'import { z } from "zod"; import { map, of } from "rxjs"; import dayjs from "dayjs"',
    'const User = z.object({ name: z.string(), role: z.enum(["a", "b"]) })',
    ...Object.keys(expected),
  ]);
  const printed = answers(stdout);
  for (const [entry, text] of Object.entries(expected)) assertHas(printed[entry], text);
});
