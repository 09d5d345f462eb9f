import { type AbiFragment, toFragment } from "../names/abi";
import { parseFragment } from "../names/human-abi";

/** Each error of `contracts/kit`, with its fix. The package ships no build of the kit, so this is its ABI too. */
const FIXES: Record<string, string> = {
  // Modules
  "ModuleIsPaused()": "The module is paused. Have its governance run atlas:governance unpause.",
  "NoDeadline()":
    "The module needs a deadline. Sign one at most maxDeadlineBlocks() ahead, as buildUserOperation does by default.",
  "DeadlineTooFar(uint256 deadline, uint256 latest)":
    "Sign a deadline at most maxDeadlineBlocks() ahead, as a block number, or have governance raise that limit.",
  "ValueNotAccepted()":
    "The value would come from the bundler. Have the user bundle the operation, or use WETH and no value.",
  "NotGovernance()": "Make that call from the module's governance.",
  "NotOwnMetacall()": "Only the module's own hooks may call that function, and only in their phases of a metacall.",
  "InvalidMaxDeadline()": "Give setMaxDeadlineBlocks at least 1 block, and less than 2^64.",
  "UnlistedBundler(address account)": "Bundle from a listed account, or have governance call setBundler for this one.",
  "ReportNotRecent(uint256 reportedAt)": "Sign a new report, with the present Unix time in seconds as reportedAt.",
  "ReportSuperseded(uint256 reportedAt)":
    "The oracle has a later report. Drop this one, and sign a new one if need be.",
  "TooLittleDelivered(uint256 delivered, uint256 wanted)":
    "The user must receive the minimum, after any fee or rounding of the token. Deliver more, or quote the swap again and have it pay the user.",
  "TokenTakesFee(address token)": "The module cannot sell a token that takes a fee on transfer. Sell another.",
  "NotASwap()": "Aim the user's call at the module's own swap function.",
  "InvalidIntent()": "Sell an ERC-20 for another token, with both amounts above 0.",
  "NotAnObjective()": "Aim the user's call at the module's own pursue function.",
  "MinimumNotMet(address token, uint256 amount, uint256 minimum)":
    "Have the plan leave enough that the user receives the objective's minimum, after any fee or rounding of the token.",
  "ForeignRouter(address target)": "Aim the user's call at the module's ROUTER().",
  "UnsupportedSwap(bytes4 selector)":
    "Use swapExactTokensForTokens, swapExactTokensForETH, swapTokensForExactTokens or swapTokensForExactETH.",
  "RecipientIsNotUser(address recipient)": "Name the user as the swap's recipient.",
  "RouterHasNoCode(address router)": "Give the module the address that the router, or its spender, has on this chain.",
  "UnlistedRouter(address router)": "Swap through a listed router, or have governance call setRouter for this one.",
  "InvalidSwap()": "Swap one token for another, with a minOut above 0.",
  "WrongValue(uint256 value, uint256 expected)":
    "To sell the native token, sign amountIn as the operation's value. To sell an ERC-20, sign no value.",
  "BidTokenHasNoCode(address token)": "Deploy the module with the address of a token on this chain.",
  "InvalidRecipient()": "Name a recipient that is neither the zero address nor the module.",
  "AboveSurplus(uint256 surplus)": "Take no more than the surplus. The rest is owed to users.",

  // Solvers
  "BidNotEarned(uint256 earned, uint256 bidAmount)":
    "Bid no more than the strategy earns in its turn. The solver's own funds never pay a bid.",
  "GasCapExceeded(uint256 gasLiability, uint256 maxGasCost)":
    "Atlas would hold the bond liable for more gas than the bid allows. Raise maxGasCost in withLimits, or skip this auction.",
  "ProfitTooLow(uint256 profit, uint256 minProfit)": "Bid less, or lower minProfit in withLimits.",
  "LimitsRequired()": "Under trustedOpHash a token bid needs a gas cap. Build solverOp.data with withLimits.",
  "MadeALoss(address token, uint256 amount)":
    "End the turn with at least as much of that token as it began with. The market may have moved since the quote.",
  "DailyLimitExceeded(address token, uint256 amount, uint256 remaining)":
    "Spend less of that token, or have the owner raise its limit with setDailyLimit. Each limit starts at 0.",
  "ModuleNotTrusted(address module)": "Have the owner call setTrustedModule for this module, or bid as the owner.",
  "LoanNotAccepted()": "Set solverOp.value to 0: a solver that the module pays first takes no loan.",
  "NoIntentForwarded()": "This solver fills only for swap-intent and invert-bid modules that have forwardReturnData.",
  "TooLittleGasToSize(uint256 gas, uint256 needed)":
    "The turn has too little gas to quote these pools. Raise solverOp.gas, which the module's getSolverGasLimit() caps.",
  "NoPriceGap()":
    "No trade between these pools pays after the user's call. Check the routes, and that solverOp.value is a loan.",
  "UnexpectedCallback()":
    "A callback is taken only from the lender that the strategy called, for this solver's own loan.",
  "CallbackMissing()": "The lender never called back. Check its address, and that the call's data is not empty.",
  "CallNotAllowed(address target, bytes4 selector)":
    "Have the owner allow that function with setCallAllowed, or leave it out of the plan.",
  "NoLossLimit(address token)": "Put a limitLoss or requireGain step for that token before the step that moves it.",
  "LostTooMuch(address token, uint256 excess)": "Spend less of that token in the plan, or raise its limitLoss.",
  "GainedTooLittle(address token, uint256 shortfall)": "Earn more of that token in the plan, or lower its requireGain.",
  "NotTheBoard()": "This solver was deployed for another objective module. Deploy one for this module.",
  "NotInATurn()": "Use _send and _approve only in the strategy, before it returns.",
  "OnlySelf()": "Call the strategy through solverOp.data. No other account or contract may call it.",
  "OnlyOwner()": "Make that call from the solver's owner. A bidding key may only bid.",
  "NothingToLiquidate()":
    "None of the targets is under in that debt token. A rival was first, or the price is another.",
  "NothingToSell()": "The turn has gained none of that token. Put sellGain after the step that seizes it.",
  "OnlyBidder()": "Make that call from one of the solver's bidding keys.",
  "TopUpTooLarge(uint256 amount, uint256 left)":
    "Draw less, wait for the next day, or have the owner raise dailyTopUp.",
  "TooLate(uint256 deadline)": "The transaction was mined after its deadline. Send a new one.",
  "OwnerRequired()": "A solver cannot be left without an owner. Use transferOwnership.",
  "ZeroBidder()": "Give setBidder the address of a key.",
  "ZeroRecipient()": "Withdraw to an address other than zero.",
  "NotAContract()": "Deploy the solver with the addresses that WETH and Atlas have on this chain.",
  // Routes
  "RouteMalformed()": "Pass the bytes that encodeRoute gives, whole.",
  "RouteKindNotSupported(uint8 kind)":
    "Ask the router only for the kinds of pool that the contract runs, or inherit that kind's mixin.",
  "RouteStartsElsewhere(address start, address wanted)":
    "Find a route that sells the token that the contract is given.",
  "RouteEndsElsewhere(address reached, address wanted)":
    "Find a route to the token that the contract expects. WETH stands for the native token.",
  "RouteOutputTooLow(uint256 amountOut, uint256 minOut)":
    "The pools have moved since the quote. Find the route again, or lower the minimum.",
  "RouteInputTooHigh(uint256 amountIn, uint256 maxIn)":
    "The pools have moved since the quote. Find the route again, or allow more input.",
  "RouteOutputUnavailable(address pool, uint256 amountOut)":
    "That pool cannot deliver so much, or is an adapter with no quote. Find a route for that size, and give the call enough gas.",
  "RoutePaymentNotDue(address caller, uint256 amount)":
    "A pool has run dry since the quote, or the callback is not from the pool in progress. Find the route again.",
  "RouteTokenNotWrapped(address token)": "Give the router the chain's own wrapped native token as weth.",
  "SwapQuoted(uint256 paid, uint256 received)":
    "A quote on chain ends with this on purpose. Look for the failure after it.",
  "NoOwner()": "Deploy the filler with the submitter's account as its owner.",
  "NotAContract(address account)":
    "Deploy the filler with the addresses that WETH and the reactors have on this chain.",
  "ReactorNotListed(address reactor)": "Deploy a filler that lists this reactor.",
  "OutputNotRouted(address token)": "Fill that order from inventory: a route ends in only one token.",
};

/** An error of the kit. */
export interface KitError {
  fragment: AbiFragment;
  fix: string;
}

let bySelector: Map<string, KitError> | undefined;

/** The kit's error with this selector. */
export function kitError(selector: string): KitError | undefined {
  bySelector ??= new Map(
    Object.entries(FIXES).map(([signature, fix]) => {
      const fragment = toFragment(parseFragment(`error ${signature}`))!;
      return [fragment.selector, { fragment, fix }];
    }),
  );
  return bySelector.get(selector);
}

/** The fix for one of the kit's errors, by its name. */
export function kitFix(name: string): string {
  return Object.entries(FIXES).find(([signature]) => signature.startsWith(`${name}(`))![1];
}
