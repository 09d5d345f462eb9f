export * from "../adapters/ethers/context";
export type { AtlasAddresses } from "../protocol/address-book";
