import { cpSync } from "node:fs";
import { join } from "node:path";
import { Project, ROOT } from "./irt.ts";

/** A project that is a copy of a folder of examples. */
export function exampleProject(folder = "") {
  const project = new Project();
  cpSync(join(ROOT, "examples", folder), project.dir, { recursive: true });
  return project;
}
