export * from "../adapters/ethers/transact";
