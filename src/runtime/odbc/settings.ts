import type { Settings } from "./contract.js";

export const settings: Settings = { dialect: "standard", setup: [] };
