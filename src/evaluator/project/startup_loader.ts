import { fromFileUrl } from "../../shared/base/paths.ts";
import { UserError } from "../../shared/base/errors.ts";
import { isRecord } from "../../shared/settings/setting_checks.ts";
import { CODE_KEYS, SETTING_KEYS, type Settings } from "../../shared/settings/settings.ts";
import type { Extensions, Preload, Startup } from "../../shared/protocol/requests.ts";
import { resumed, unshielded } from "../../shared/shield/shield.ts";
import type { Evaluator } from "../evaluator.ts";
import { Halt, reportError } from "../errors/errors.ts";
import { Importer } from "../modules/importer.ts";
import { bindAll, bindImports } from "../scope/imports.ts";
import type { ModuleExports } from "../modules/module_exports.ts";
import {
  autoloadUrls,
  defaultExportName,
  readCommand,
  readPlugin,
  readSerializers,
  readViews,
} from "./setting_entries.ts";
import { lacksOwnFile, loadEnvironment } from "./env_files.ts";

/** A module that holds settings: its name in a message, and the URL that its paths start from. */
interface Holder {
  label: string;
  url: string;
}

/** Runs the config files and helpers. One that fails is reported, and the rest load. */
export class StartupLoader {
  readonly #found: Extensions = { commands: [], warnings: [] };
  readonly #plugins: [entry: unknown, holder: Holder][] = [];
  readonly #autoload: string[] = [];
  #sandbox: (() => unknown) | undefined;

  constructor(private readonly evaluator: Evaluator, private readonly startup: Startup) {}

  async load(): Promise<Extensions> {
    const { preloads, environment, folder, environmentFolder = folder, sandbox } = this.startup;
    const found = this.#found;
    if (environment) this.#enterEnvironment(environment, environmentFolder);
    const isConfig = ({ role }: Preload): boolean => role === "rc" || role === "project";
    for (const preload of preloads.filter(isConfig)) await resumed(this.#loadConfig(preload));
    if (sandbox && !await resumed(this.#enterSandbox())) return found;
    await resumed(this.#loadPlugins());
    await resumed(this.#loadAutoloads());
    const skipsHelpers = Object(found.settings).autoloadHelperFiles === false;
    for (const preload of preloads) {
      if (isConfig(preload) || (preload.role === "helper" && skipsHelpers)) continue;
      try {
        await resumed(this.#import(preload));
      } catch (thrown) {
        this.evaluator.channel.send({ type: "error", error: reportError(thrown) });
      }
    }
    found.hasSessionHooks = this.evaluator.file.codeSettings.sessionHooks.length > 0;
    return found;
  }

  /** A failure here is thrown, since the code would otherwise run in the shell's environment. */
  #enterEnvironment(name: string, folder: string): void {
    try {
      for (const place of loadEnvironment(name, folder)) {
        const headline = "The line is not NAME=value, and was skipped";
        this.#found.warnings.push({ subject: `Reading ${place}`, error: { headline, frames: [] } });
      }
      if (!lacksOwnFile(name, folder)) return;
      const text = `There is no .env.${name}, so the variables come from .env alone`;
      this.evaluator.channel.queue({ type: "notice", text });
    } catch (thrown) {
      const { headline } = reportError(thrown);
      throw new UserError(`-e ${name} could not be set up, so nothing was run. ${headline}`);
    }
  }

  async #import({ specifier, from }: Omit<Preload, "role">): Promise<ModuleExports> {
    const { waits, file, loader } = this.evaluator;
    const exports = await waits.race(new Importer(loader, from).load(specifier));
    bindAll(file.scope, exports, { specifier, from });
    return exports;
  }

  /** Runs a step, and returns whether it worked. If not, the user is told what failed, and why. */
  #attempt(subject: string, step: () => unknown): Promise<boolean> {
    return resumed(this.#succeeds(subject, step));
  }

  async #succeeds(subject: string, step: () => unknown): Promise<boolean> {
    try {
      await resumed(step());
      return true;
    } catch (thrown) {
      // A config file that exits has failed, and the file after it has yet to begin.
      if (thrown instanceof Halt && thrown.reason === "exit") this.evaluator.file.halt = undefined;
      this.#found.warnings.push({ subject, error: reportError(thrown) });
      return false;
    }
  }

  async #loadConfig(preload: Preload): Promise<void> {
    const holder = { label: preload.label!, url: preload.from };
    await this.#attempt(holder.label, async () => {
      const { default: settings = {} } = (await resumed(this.#import(preload))).namespace;
      // A `config/environment.ts` may export an app as its default, and not settings.
      const isSettings = isRecord(settings) && Object.getPrototypeOf(settings) === Object.prototype;
      if (!isSettings && !/\.irtrc\.\w+$/.test(preload.from)) return;
      await resumed(this.#takeCodeSettings(settings, holder));
      if (preload.role === "project") this.#found.settings = plainSettings(settings as object);
    });
  }

  async #takeCodeSettings(settings: unknown, holder: Holder): Promise<void> {
    if (!isRecord(settings)) {
      throw new UserError("The default export must be an object of settings");
    }
    const valid: Partial<Settings> = {};
    const { commands, views, serializers, sessionHooks } = this.evaluator.file.codeSettings;
    const read = (what: string, step: () => unknown) =>
      this.#attempt(`${holder.label}: ${what}`, step);
    for (const key of CODE_KEYS as (keyof Settings)[]) {
      if (settings[key] === undefined) continue;
      await read(key, () => Reflect.set(valid, key, checked(key, settings[key])));
    }
    for (const [name, definition] of Object.entries(valid.commands ?? {})) {
      await read(`the command ${name}`, () => {
        const { run, ...described } = readCommand(name, definition);
        commands.set(name, run);
        this.#found.commands.push(described);
      });
    }
    await read("views", () => readViews(valid.views).forEach((pair) => views.set(...pair)));
    await read("serializers", () => {
      for (const pair of readSerializers(valid.serializers)) serializers.set(...pair);
    });
    if (valid.onSession) sessionHooks.push(valid.onSession);
    for (const entry of valid.plugins ?? []) this.#plugins.push([entry, holder]);
    this.#autoload.push(...valid.autoload ?? []);
    this.#sandbox = valid.sandbox ?? this.#sandbox;
  }

  async #enterSandbox(): Promise<boolean> {
    const { waits, file } = this.evaluator;
    const sandbox = this.#sandbox;
    const hasBegun = sandbox !== undefined && await this.#attempt("sandbox()", async () => {
      const rollback = await waits.race(unshielded(sandbox));
      if (typeof rollback !== "function") {
        throw new UserError("It must return the function that rolls the changes back");
      }
      file.exitHooks.push(rollback as () => unknown);
    });
    this.#found.sandbox = hasBegun ? "open" : sandbox && "failed";
    return hasBegun;
  }

  async #loadPlugins(): Promise<void> {
    const loaded = new Set<ModuleExports>();
    // A plugin may name more plugins, which join the list while it is read.
    for (const [entry, { label, url }] of this.#plugins) {
      const name = typeof entry === "string" ? entry : Object(entry).module;
      const subject = `${label}: the plugin ${
        typeof name === "string" ? name : Deno.inspect(entry)
      }`;
      await this.#attempt(subject, async () => {
        const plugin = await resumed(readPlugin(entry));
        if (!plugin) return;
        const exports = await resumed(this.#import({ specifier: plugin.module, from: url }));
        if (loaded.has(exports)) return;
        loaded.add(exports);
        const { default: made } = exports.namespace;
        const settings = typeof made === "function"
          ? await this.evaluator.waits.race(unshielded(() => made(plugin.config)))
          : made;
        if (settings === undefined) return;
        const own = /^\.{0,2}\//.test(plugin.module)
          ? this.evaluator.loader.resolver.urlOf(plugin.module, url)
          : url;
        await this.#takeCodeSettings(settings, { label: plugin.module, url: own });
      });
    }
  }

  async #loadAutoloads(): Promise<void> {
    const { startup: { folder }, evaluator: { file } } = this;
    for (const glob of this.#autoload) {
      await this.#attempt(`autoload ${glob}`, async () => {
        for (const url of autoloadUrls(glob, folder)) {
          await this.#attempt(`autoload ${fromFileUrl(url).slice(folder.length + 1)}`, async () => {
            const origin = { specifier: url, from: url };
            const exports = await resumed(this.#import(origin));
            const name = defaultExportName(exports.namespace);
            if (name) {
              bindImports(file.scope, exports, { ...origin, bindings: [[name, "default"]] });
            }
          });
        }
      });
    }
  }
}

function checked(key: keyof Settings, value: unknown): unknown {
  try {
    return SETTING_KEYS[key].check(value);
  } catch (error) {
    throw new UserError(`It ${(error as Error).message}`);
  }
}

/** The settings that are data, for the host to check. A function among them stays visibly wrong. */
function plainSettings(settings: object): unknown {
  const entries = Object.entries(settings).filter(([key]) => !CODE_KEYS.includes(key));
  const keep = (_key: string, value: unknown): unknown =>
    typeof value === "function" || typeof value === "bigint" ? null : value;
  return JSON.parse(JSON.stringify(Object.fromEntries(entries), keep));
}
