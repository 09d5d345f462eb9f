export { sendMetacall } from "../../adapters/ethers/actions";
export type { SendOptions } from "../../core/actions/send-metacall";
