export { findArtifact } from "./artifact";
export { openDevelopmentChain } from "./chain";
export { deployModule } from "./module";
