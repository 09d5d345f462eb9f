import "hardhat/types/config";
import type { AtlasConfig } from "../../../tasks/host";

declare module "hardhat/types/config" {
  interface HardhatUserConfig {
    atlas?: Partial<AtlasConfig>;
  }

  interface HardhatConfig {
    atlas: AtlasConfig;
  }
}
