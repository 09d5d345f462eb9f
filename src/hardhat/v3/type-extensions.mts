import "hardhat/types/config";
import type { AtlasConfig, AtlasUserConfig } from "../../../tasks/host.js";

declare module "hardhat/types/config" {
  interface HardhatUserConfig {
    atlas?: AtlasUserConfig;
  }

  interface HardhatConfig {
    atlas: AtlasConfig;
  }
}
