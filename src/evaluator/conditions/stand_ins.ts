import { unshielded } from "../../shared/shield/shield.ts";

const { defineProperty, getOwnPropertyDescriptor } = Reflect;

/** A property of a built-in, and what is to take its place. */
export type StandIn = [
  holder: object,
  key: PropertyKey,
  part: { value: unknown } | { get(): unknown },
];

/** Returns a function that turns some stand-ins on or off. They are made when first turned on. */
export function standInSwitch(make: () => StandIn[]): (isOn: boolean) => void {
  let standIns: StandIn[] | undefined, remove: (() => void) | undefined;
  return (isOn): void => {
    if (isOn) remove ??= installStandIns(standIns ??= make());
    else remove = void remove?.();
  };
}

/** Installs stand-ins, as a user's mocks would be. Returns a function that removes them. */
export function installStandIns(standIns: StandIn[]): () => void {
  const before: PropertyDescriptor[] = [];
  // The user's mocks are in place here, so there is only syntax.
  unshielded(() => {
    for (let at = 0; at < standIns.length; at++) {
      const { 0: holder, 1: key, 2: part } = standIns[at];
      before[at] = getOwnPropertyDescriptor(holder, key)!;
      defineProperty(holder, key, part);
    }
  });
  return (): void =>
    unshielded(() => {
      for (let at = 0; at < standIns.length; at++) {
        defineProperty(standIns[at][0], standIns[at][1], before[at]);
      }
    });
}
