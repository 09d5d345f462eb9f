import { abi as errors } from "../generated/abi/AtlasErrors";
import { abi as events } from "../generated/abi/AtlasEvents";
import { abi as functions } from "../generated/abi/IAtlas";

export { abi as verificationAbi } from "../generated/abi/IAtlasVerification";
export { abi as simulatorAbi } from "../generated/abi/ISimulator";
export { abi as sorterAbi } from "../generated/abi/ISorter";

/** Atlas's functions, events and errors. */
export const atlasAbi: readonly [...typeof functions, ...typeof events, ...typeof errors] = [
  ...functions,
  ...events,
  ...errors,
];
