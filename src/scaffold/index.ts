export { choosePreset } from "./choose-preset";
export { FLAG_MEANINGS } from "./flag-meanings";
export { listPresets } from "./presets";
export { scaffold } from "./scaffold";
