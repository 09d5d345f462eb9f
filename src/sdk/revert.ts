export * from "../protocol/revert";
