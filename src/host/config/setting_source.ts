import { isRecord } from "../../shared/settings/setting_checks.ts";

/** A data setting's value as one line of source text. */
export function settingSource(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(settingSource).join(", ")}]`;
  if (!isRecord(value)) return typeof value === "string" ? JSON.stringify(value) : String(value);
  const members = Object.entries(value).map(([key, member]) =>
    `${/^[a-z_$][\w$]*$/i.test(key) ? key : JSON.stringify(key)}: ${settingSource(member)}`
  );
  return members.length === 0 ? "{}" : `{ ${members.join(", ")} }`;
}
