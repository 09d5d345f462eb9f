export * from "../protocol/blank";
