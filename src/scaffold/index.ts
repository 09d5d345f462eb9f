export { choosePreset } from "./choose-preset";
export { FLAG_MEANINGS } from "./flag-meanings";
export type { ProjectLayout } from "./layout";
export { listPresets } from "./presets";
export { type Scaffold, scaffold } from "./scaffold";
