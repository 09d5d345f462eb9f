import {
  type Ending,
  type EngineOptions,
  type Erc7683VenueOptions,
  type Erc7683Order,
  erc7683Venue,
  SolverEngine,
  type Strategy,
  type Erc7683Action,
} from "../../../../src/solver";

export const atFaceValue: Strategy<Erc7683Order, Erc7683Action> = ({ payload }) => ({
  action: {},
  gains: payload.minReceived,
  costs: payload.maxSpent,
});

/** A started engine that sends, with the endings that it has reported. */
export async function startBot(venue: Erc7683VenueOptions, options: EngineOptions, strategy = atFaceValue) {
  const market = erc7683Venue({ pollMs: 10, ...venue });
  const [{ submitter }] = venue.destinations;
  const chains = { [submitter.chainId]: submitter.provider };
  const engine = new SolverEngine({ chains, send: true, log: false, ...options });
  const endings: Ending[] = [];
  engine.on("ended", (ending) => endings.push(ending));
  await engine.add(market, strategy).start();
  return { engine, endings };
}
