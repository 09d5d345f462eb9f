import { describeMainJobOnBase } from "../support/as-on-base";

describeMainJobOnBase(2, { presets: ["backrun", "oev"] });
