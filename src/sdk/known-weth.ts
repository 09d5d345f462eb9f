export * from "../protocol/known-weth";
