import { z } from "zod";
import { address, bytes } from "../../base/options";
import type { PoolKind, PoolOf } from "./kind";

/** A contract of the user's own that implements `IRouteAdapter`. Only its source can quote it. */
export const adapterKind: PoolKind<PoolOf<"adapter">> = {
  schema: z.object({ kind: z.literal("adapter"), address, data: bytes }),
  data: ({ data }) => data,
};
