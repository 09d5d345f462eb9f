export { connectAtlas } from "../adapters/ethers/client";
