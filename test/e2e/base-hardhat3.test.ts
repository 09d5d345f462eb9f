import { describeMainJobOnBase } from "../support/as-on-base";

describeMainJobOnBase(3, { presets: ["backrun", "minimal"], chainId: 8453 });
