export type * from "../../core/result/types";
export type { MetacallResult } from "../../adapters/ethers/receipt";
