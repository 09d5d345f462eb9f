import { check, object, uint } from "../base/input";
import type { RuntimeDefaults } from "../protocol/deployment-answer";
import { chosenRelease, ROLLUP_SETTINGS, toRollup } from "../protocol/runtime-choice";
import type { DeployOptions } from "../core/deploy/plan";
import { assertKnown } from "./bid";

/** The options that leave a runtime shared, and yield to an Atlas that is on the chain already. */
const SHARED_KEYS: (keyof DeployOptions)[] = ["release", "like", "l1Fee"];
const OWN_KEYS: (keyof DeployOptions)[] = [
  "escrowDuration",
  "atlasSurchargeRate",
  "surchargeRecipient",
  "l2GasCalculator",
  "eip712Version",
];

/** Checks the options of `atlasFixture`, also those that an existing Atlas will override. */
export function checkOptions(options: DeployOptions): void {
  assertKnown(
    Object.keys(check(object, options, "options")),
    [...SHARED_KEYS, ...OWN_KEYS],
    "an option of atlasFixture",
  );
  chosenRelease(options);
  if (options.l1Fee !== undefined) check(uint(), options.l1Fee, "l1Fee");
}

/** Whether options ask for a runtime that no other call gets. An empty object does, as it always has. */
export function wantsOwnRuntime(options: DeployOptions): boolean {
  return OWN_KEYS.some((key) => options[key] !== undefined) || !SHARED_KEYS.some((key) => key in options);
}

/** A call's options over the config's. The config's L1 fee belongs to the config's rollup and its calculator. */
export function withDefaults(options: DeployOptions, defaults: RuntimeDefaults = {}): DeployOptions {
  const like = options.like === undefined ? defaults.like : toRollup(options.like, "like");
  const feeApplies = like !== undefined && like === (defaults.like ?? like) && options.l2GasCalculator === undefined;
  return {
    ...options,
    release: options.release ?? defaults.release,
    like,
    l1Fee: options.l1Fee ?? (feeApplies ? defaults.l1Fee : undefined),
  };
}

/** The same text for all options, as `withDefaults` gives them, that make the same runtime. */
export function runtimeKey(options: DeployOptions): string {
  const { like, l1Fee = like && ROLLUP_SETTINGS[like].l1Fee } = options;
  return [chosenRelease(options), like, uint().read(l1Fee)].join();
}
