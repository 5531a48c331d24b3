import assert from "node:assert/strict";
import { join } from "node:path";
import { assertHas, assertPassed, Project, runFile } from "../support/irt.ts";
import { IS_WINE } from "../support/wine.ts";
import { install } from "./support.ts";

const COUNTER = `import { useState } from "react";
export function Counter() {
  const [n, setN] = useState(0);
  return <button onClick={() => setN(n + 1)}>{"Clicked " + n}</button>;
}`;

function projectWith(dom: string) {
  const project = new Project({ "package.json": "{}", "counter.tsx": COUNTER });
  Deno.mkdirSync(project.path("node_modules"));
  for (const name of [dom, "react", "react-dom", "@testing-library"]) {
    Deno.symlinkSync(join(install(), name), project.path(`node_modules/${name}`), {
      type: "junction",
    });
  }
  return project;
}

for (const dom of ["happy-dom", "jsdom"]) {
  Deno.test(
    `with ${dom}, a component is clicked and saved as markup`,
    { ignore: IS_WINE },
    async () => {
      using project = projectWith(dom);
      const { output } = await project.session([
        `import { fireEvent, render, screen } from "@testing-library/react"`,
        `import { Counter } from "./counter"`,
        "render(<Counter />), 0",
        `fireEvent.click(screen.getByRole("button"))`,
        `screen.getByRole("button")`,
        "tt",
        "save a.irt",
        `document.querySelectorAll("button")`,
        `document.createElement("form")`,
      ], ["--dom"]);
      assertHas(output, "=> [ <button>Clicked 1</button> ]", "=> <form />");
      assertHas(output, "=> <button>", "Clicked 1", "It replays");
      assertHas(project.read("a.irt"), "// irt: --dom", "<button>", "Clicked 1", "</button>");
      project.write("b.irt", project.read("a.irt"));
      project.write("c.irt", `typeof document; _eql("undefined")`);
      project.write(
        "d.irt",
        `// irt: --dom --check
const heard: string[] = [];
window.addEventListener("ping", ({ type }) => heard.push(type));
document.body.dispatchEvent(new CustomEvent("ping", { bubbles: true }));
window.dispatchEvent(new Event("ping"));
[heard, location.host, window === globalThis]; _eql([["ping", "ping"], "localhost:3000", true])`,
      );
      assertPassed(await project.run([".", "--no-isolate", "--jobs", "1"]), 4);
      project.write("counter.tsx", COUNTER.replace("n + 1", "n + 2"));
      project.write("a.irt", `${project.read("a.irt")}\nPromise.reject(new Error("late")), 0;`);
      const broken = await project.run(["a.irt"]);
      assertHas(broken.output, "Clicked 2", "Error: late");
      assert.equal(broken.code, 1);
    },
  );

  Deno.test(`with ${dom}, an element's parts are compared`, { ignore: IS_WINE }, async () => {
    using project = projectWith(dom);
    await project.session([
      `document.body.innerHTML = '<form class="a" style="top: 1px"><input name="q" data-n="1"></form>'`,
      "const form = document.forms[0], input = form.firstChild",
      ...["form.classList", "form.style", "form.attributes", "input.dataset", "new FormData(form)"]
        .flatMap((part) => [part, "tt"]),
      "save a.irt",
    ], ["--dom"]);
    assertPassed(await project.run(["a.irt"]), 5);
    const other = `<form class="b" style="top: 2px"><input name="r" data-n="2">`;
    project.write("a.irt", project.read("a.irt").replace(/<form.*1">/, other));
    assertHas((await project.run(["a.irt"])).output, "0 OK, 5 DIFFs");
  });

  Deno.test(`with ${dom}, Deno's files and signals work`, { ignore: IS_WINE }, async () => {
    using project = projectWith(dom);
    project.write(
      "a.irt",
      `document.body.innerHTML = '<form><input name="q" value="1"><input name="e" type="file"></form>';
const body = new FormData(document.forms[0]);
body.append("f", new File(["x"], "a.txt"));
body.get("e").size; _eql(0);
const sent = await new Response(body).formData();
[sent.get("q"), await sent.get("f").text(), sent instanceof FormData]; _eql(["1", "x", true]);
const stop = new AbortController(), heard = [];
window.addEventListener("click", () => heard.push(1), { signal: stop.signal });
document.body.click(); stop.abort(); document.body.click();
heard; _eql([1]);`,
    );
    assertPassed(await project.run(["a.irt", "--dom"]), 3);
  });

  Deno.test(`with ${dom}, an error in a handler fails the file`, { ignore: IS_WINE }, async () => {
    using project = projectWith(dom);
    const click = `document.body.addEventListener("click", () => { throw new Error("in handler") });
document.body.click(); 1; _eql(1)`;
    project.write("a.irt", click);
    project.write("heard.irt", `window.addEventListener("error", () => {});\n${click}`);
    const { output, code } = await project.run(["a.irt", "--dom"]);
    assertHas(output, "ERROR!", "Error: in handler");
    assert.equal(code, 1);
    assertPassed(await project.run(["heard.irt", "--dom"]), 1);
  });
}

Deno.test("what needs a DOM or metadata names the option, and --dom the package", async () => {
  const source = `document.title\nthrow new Error("NG0202: This constructor is not compatible")`;
  assertHas((await runFile(source)).output, "// irt: --dom", "emitDecoratorMetadata");
  const { output, code } = await runFile("1; _eql(1)", { "yarn.lock": "" }, ["--dom"]);
  assertHas(output, `--dom needs happy-dom or jsdom in the project. Run "yarn add happy-dom"`);
  assert.notEqual(code, 0);
});
