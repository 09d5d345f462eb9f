import type { Release } from "./releases";

/** The contracts of one deployment. */
export interface AtlasAddresses {
  readonly atlas: string;
  readonly verification: string;
  readonly simulator: string;
  /** Atlas does not know its Sorter, so this is missing unless it was given, deployed, or found in the address book. */
  readonly sorter?: string;
}

/** A public deployment of Atlas. */
export interface KnownDeployment extends Required<AtlasAddresses> {
  readonly chainId: number;
  readonly name: string;
  readonly release: Release;
}

/** The public deployments of Atlas 1.6.2 and later, one a chain. */
export const KNOWN_DEPLOYMENTS: readonly KnownDeployment[] = [
  {
    chainId: 56,
    name: "bnb",
    release: "1.6.4",
    atlas: "0x21B7d28B882772A1Cfe633Daee6f42ebb95DeC4E",
    verification: "0x43b4AAE0F98fC9ebD86A1E9496cDb9D7208EE55B",
    simulator: "0x7a28f2c7310454C3440C7b36d59B21aA354b446f",
    sorter: "0x726E9B51FfCC3FD0dA5cf8aB243BE13CEf662582",
  },
  {
    chainId: 130,
    name: "unichain",
    release: "1.6.2",
    atlas: "0xbAf4fBB4FD65199D5795Ee4990B9661387ce3B6e",
    verification: "0x0920CA62015620AdeD05154a778f08564aD90D4d",
    simulator: "0x808b8E34ed1944380F3AF00acCf312a8857d3Cff",
    sorter: "0x91EFf369380a7efD9Dddfa298a6fABfc22451301",
  },
  {
    chainId: 137,
    name: "polygon",
    release: "1.6.2",
    atlas: "0x47E164b738405E1722ACd9a60a3270F8BBb2FEAc",
    verification: "0x875995712E3f9d6c5DCf44A76814972dCb8568C6",
    simulator: "0x527501EEC40992c8fdC969eA2648a514b4d05D8B",
    sorter: "0xd54dB1496983762c90f575b682d98825838fF7F3",
  },
  {
    chainId: 143,
    name: "monad",
    release: "1.6.4",
    atlas: "0x2DA28fedc4643c787CB5c5e84fa6AaDb596875E8",
    verification: "0xe6A118c77e78a580E028B78E4B7b900aE207Def8",
    simulator: "0x93CaB41738b6761409141adBCe7605f165F8E6F6",
    sorter: "0xe026f7475E583D23D5bf76131Fa4F79c67d9761C",
  },
  {
    chainId: 999,
    name: "hyperevm",
    release: "1.6.4",
    atlas: "0x137B8Fdf027598f1Bf5F2d60cB081bD8539BD8c7",
    verification: "0x2B072C802605cd2A0FFA4631529fBCFf1E4843b1",
    simulator: "0xbAf4fBB4FD65199D5795Ee4990B9661387ce3B6e",
    sorter: "0x0615c053CF3aB47d70931aadd3AdABCb7F029ED9",
  },
  {
    chainId: 1301,
    name: "unichain-sepolia",
    release: "1.6.2",
    atlas: "0xB714e27dCC83Aa1E0195c59f1a9937431B2C4dBb",
    verification: "0x24aD04F039EED2F57db794F53E72DA937dC1193C",
    simulator: "0x686bff22da7EeCff8d9606e81b1A8ce15Dd925b7",
    sorter: "0x2B3ec945f9416EA413F46983e0bCCc2aDDC3fC5c",
  },
  {
    chainId: 1328,
    name: "sei-testnet",
    release: "1.6.4",
    atlas: "0x3b7B38362bB7E2F000Cd2432343F3483F785F435",
    verification: "0x3efbaBE0ee916A4677D281c417E895a3e7411Ac2",
    simulator: "0x16839b7Bb46136B204Bcb7eA71c9226952c02b34",
    sorter: "0xf0E388C7DFfE14a61280a4E5b84d77be3d2875e3",
  },
  {
    chainId: 1329,
    name: "sei",
    release: "1.6.4",
    atlas: "0x3efbaBE0ee916A4677D281c417E895a3e7411Ac2",
    verification: "0x16839b7Bb46136B204Bcb7eA71c9226952c02b34",
    simulator: "0xa55051bd82eFeA1dD487875C84fE9c016859659B",
    sorter: "0xD72D821dA82964c0546a5501347a3959808E072f",
  },
  {
    chainId: 6343,
    name: "megaeth-testnet",
    release: "1.6.4",
    atlas: "0xA5f1B131BE74Bf89D162aF1ee5076f80745CC6b0",
    verification: "0x47922e6123c8950575B401D3366CB1e42dCa438a",
    simulator: "0x415C8dF1470D9e28052d74CA6b553368c376AED3",
    sorter: "0xb17BD53ee04987560ace1f1f57aDd5901F13cb14",
  },
  {
    chainId: 8453,
    name: "base",
    release: "1.6.4",
    atlas: "0x583dcFef0D240DC80753F0F0B26513feE27D9B77",
    verification: "0x6e1886aEca75160BAa5610B7c1D3a895198C61cf",
    simulator: "0x3BF81d7D921E7a6A1999ce3dfa3B348c50fE8DFd",
    sorter: "0x2fAbdbc28307d838C623cDb575567B8Cc8898d6F",
  },
  {
    chainId: 42161,
    name: "arbitrum",
    release: "1.6.4",
    atlas: "0x8ad1aE9D97C79aA68A0a151E83ff3942f68F86C1",
    verification: "0xAC116AbB948E26B023c9C4815ab001845Fbf54fF",
    simulator: "0x57FA2aBf1dc109C5F7ea2FB6A72358D2c624971d",
    sorter: "0x7f9227d40590D473D9FdD855C506f2D6400687Cb",
  },
  {
    chainId: 80002,
    name: "polygon-amoy",
    release: "1.6.2",
    atlas: "0xf2021D68e5403ABfcc33adF67E5F27E732514Fc5",
    verification: "0x5476a730f52303106cB153bc3a78cD7005Cf9222",
    simulator: "0xbce46D13f4B7D1440050C48F125Ef2490Bf91761",
    sorter: "0xcf320d4E1dDD3c97a71d2588780D4feD6B5459eF",
  },
  {
    chainId: 80069,
    name: "berachain-bepolia",
    release: "1.6.2",
    atlas: "0x0B2d42B3b7d14219f0EacD5F4087f21D7Fa19bd7",
    verification: "0x726E9B51FfCC3FD0dA5cf8aB243BE13CEf662582",
    simulator: "0x7472A9490147a07A34820992a12f0a1BC28D5fCa",
    sorter: "0xf9d09AF5862dDd4CADab0b8083Bcba3eF63a1fCd",
  },
  {
    chainId: 80094,
    name: "berachain",
    release: "1.6.2",
    atlas: "0xbc123976c241873541EABFf550724a9aDFC4651d",
    verification: "0x5f4F2a8961EF043817100E512286fF5096aE0042",
    simulator: "0x035acAD6b26dac54532c57AD69BE9239265d8A5a",
    sorter: "0xc05DDBe9745ce9DB45C32F5e4C1DA7a3c4FDa220",
  },
  {
    chainId: 84532,
    name: "base-sepolia",
    release: "1.6.4",
    atlas: "0x85573e387999576E8EA0D22c687c68D654898296",
    verification: "0xea9a96DEFEa6238406920fA32e3E9DA0E67914a0",
    simulator: "0xf7C8328D43941Fd7a767Ef485fC3cc82935c6540",
    sorter: "0x47f3837FdCA42B5707e253CD51a4f83D880c129e",
  },
  {
    chainId: 98866,
    name: "plume",
    release: "1.6.3",
    atlas: "0x9EaBA701a49adE7525dFfE338f0C7E06Eca7Cf07",
    verification: "0xa185fD9B3C1612cAe31CbCc10DA1d29aebe71836",
    simulator: "0xda92A5d54149c30a1cA54155a9fF55F32c2E0570",
    sorter: "0xabdBe9C2b1Dd55e5A661410E2f81a6B8C1f12D0C",
  },
  {
    chainId: 98867,
    name: "plume-testnet",
    release: "1.6.3",
    atlas: "0xa185fD9B3C1612cAe31CbCc10DA1d29aebe71836",
    verification: "0xda92A5d54149c30a1cA54155a9fF55F32c2E0570",
    simulator: "0xc38d38333687EA295753c214785E839eDdC7aebB",
    sorter: "0x44AA603b3B1CaA88338D1e3BF4C384c0de7469d3",
  },
  {
    chainId: 421614,
    name: "arbitrum-sepolia",
    release: "1.6.4",
    atlas: "0xB05C9205D61fd37D9f50bF658Dcf2919d6CEb6ED",
    verification: "0x3a98250F98Dd388C211206983453837C8365BDc1",
    simulator: "0x6cc5C5C0d75B021f5B1e7038464744f7011d21fD",
    sorter: "0x2B072C802605cd2A0FFA4631529fBCFf1E4843b1",
  },
];

/** The public deployment on a chain, if there is one. */
export function knownDeployment(chainId: number | bigint): KnownDeployment | undefined {
  return KNOWN_DEPLOYMENTS.find((entry) => entry.chainId === Number(chainId));
}
