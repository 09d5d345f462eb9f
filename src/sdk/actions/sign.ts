export * from "../../core/actions/hash";
export { type OperationSigner, signAs } from "../../adapters/ethers/signing-account";
