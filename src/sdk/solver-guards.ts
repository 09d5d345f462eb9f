export * from "../adapters/ethers/solver-guards";
