import { isAvailable, requirements } from "../../scripts/requirements.js";

export type Requirement = keyof typeof requirements;

/** For `describe.skipIf(!has("mysql"))`. The global set-up says what is missing and how to get it. */
export function has(...names: Requirement[]): boolean {
  return names.every(isAvailable);
}

/** For a test that starts a server of its own, which a variable naming a running one does not allow. */
export function canStart(name: Requirement): boolean {
  return Boolean(requirements[name].installed());
}
