// Aave 3.6 and Morpho Blue, whose ABIs a project does not have.
import { selectorOf } from "../../protocol/encoding";

const TAKEN = "A rival may have liquidated it first, or the price that sinks it has not reached the market's oracle.";

/** What to do about each refusal that a liquidator meets, by the name of Aave's error or the text of Morpho's. */
export const LENDING_FIXES: Readonly<Record<string, string>> = {
  HealthFactorNotBelowThreshold: `Aave finds the position healthy. ${TAKEN}`,
  MustNotLeaveDust: "Clear this debt or this collateral, or repay less, so that $1,000 of each is left.",
  CollateralCannotBeLiquidated: "Take a token that the borrower has switched on as collateral.",
  SpecifiedCurrencyNotBorrowedByUser: "Repay a token that the borrower owes.",
  ReservePaused: "Aave has paused one of the two reserves. Liquidate another pair, or wait.",
  ReserveInactive: "Name tokens that are active reserves of this pool.",
  LiquidationGraceSentinelCheckFailed: "A reserve is in its grace period after a pause. Wait until that ends.",
  PriceOracleSentinelCheckFailed:
    "The sequencer has just been down. Until its grace period ends, only a health below 0.95 counts.",
  SelfLiquidation: "Liquidate from another account than the borrower.",
  FlashloanDisabled: "Aave does not lend this token by flash loan. Borrow it elsewhere.",
  InvalidFlashloanExecutorReturn: "Have executeOperation return true.",
  "position is healthy": `Morpho finds the position healthy. ${TAKEN}`,
  "inconsistent input": "Give Morpho an amount of assets or of shares, and zero for the other.",
  "market not created": "Pass Morpho the market's five parameters exactly as idToMarketParams gives them.",
  "transferFrom reverted": "Morpho could not pull the token. Hold it and approve Morpho before the callback returns.",
};

const OTHER_ERRORS = `
  AclAdminCannotBeZero AddressesProviderAlreadyAdded AddressesProviderNotRegistered AssetNotBorrowableInIsolation
  AssetNotListed BorrowCapExceeded BorrowingNotEnabled CallerMustBePool CallerNotAToken
  CallerNotAssetListingOrPoolAdmin CallerNotPoolAdmin CallerNotPoolConfigurator CallerNotPoolOrEmergencyAdmin
  CallerNotPositionManager CallerNotRiskOrPoolAdmin CallerNotRiskOrPoolOrEmergencyAdmin CallerNotUmbrella
  CollateralCannotCoverNewBorrow DebtCeilingExceeded DebtCeilingNotZero EModeCategoryReserved
  FlashloanPremiumInvalid HealthFactorLowerThanLiquidationThreshold InconsistentEModeCategory
  InconsistentFlashloanParams InconsistentParamsLength InvalidAddressesProvider InvalidAddressesProviderId
  InvalidAmount InvalidBorrowCap InvalidBurnAmount InvalidDebtCeiling InvalidDecimals InvalidEmodeCategoryParams
  InvalidExpiration InvalidFreezeState InvalidGracePeriod InvalidInterestRateModeSelected InvalidLiquidationBonus
  InvalidLiquidationProtocolFee InvalidLiquidationThreshold InvalidLtv InvalidLtvzeroState InvalidMaxRate
  InvalidMintAmount InvalidOptimalUsageRatio InvalidReserveFactor InvalidReserveIndex InvalidReserveParams
  InvalidSignature InvalidSupplyCap LtvValidationFailed NoDebtOfSelectedType NoExplicitAmountToRepayOnBehalf
  NoMoreReservesAllowed NotBorrowableInEMode NotContract NotEnoughAvailableUserBalance OperationNotSupported
  PoolAddressesDoNotMatch ReserveAlreadyAdded ReserveAlreadyInitialized ReserveDebtNotZero ReserveFrozen
  ReserveLiquidityNotZero ReserveNotInDeficit SiloedBorrowingViolation Slope2MustBeGteSlope1 SupplyCapExceeded
  SupplyToAToken UnderlyingBalanceZero UnderlyingCannotBeRescued UnderlyingClaimableRightsNotZero UserCannotHaveDebt
  UserInIsolationModeOrLtvZero VariableDebtSupplyNotZero WithdrawToAToken ZeroAddressNotValid`;

const ERRORS = [...Object.keys(LENDING_FIXES).filter((key) => !key.includes(" ")), ...OTHER_ERRORS.trim().split(/\s+/)];
const MARKET = "(address,address,address,address,uint256) market";

/** Aave's errors, and the functions and events that a liquidation on either market has. */
export const LENDING_FRAGMENTS = [
  ...ERRORS.map((name) => `error ${name}()`),
  ...["InvalidCollateralInEmode", "InvalidDebtInEmode", "MustBeEmodeCollateral"].map(
    (name) => `error ${name}(address reserve, uint256 categoryId)`,
  ),
  "function liquidationCall(address collateral, address debt, address borrower, uint256 debtToCover, bool receiveAToken)",
  "function flashLoanSimple(address receiver, address asset, uint256 amount, bytes params, uint16 referralCode)",
  "function executeOperation(address asset, uint256 amount, uint256 premium, address initiator, bytes params)",
  "function getUserAccountData(address user)",
  "function getAssetPrice(address asset)",
  "event LiquidationCall(address indexed collateral, address indexed debt, address indexed borrower, uint256 repaid, uint256 received, address liquidator, bool receiveAToken)",
  "event DeficitCreated(address indexed borrower, address indexed debt, uint256 amount)",
  `function liquidate(${MARKET}, address borrower, uint256 seizedAssets, uint256 repaidShares, bytes data)`,
  "function flashLoan(address token, uint256 assets, bytes data)",
  "function onMorphoLiquidate(uint256 repaidAssets, bytes data)",
  "function onMorphoFlashLoan(uint256 assets, bytes data)",
  "event Liquidate(bytes32 indexed id, address indexed caller, address indexed borrower, uint256 repaidAssets, uint256 repaidShares, uint256 seizedAssets, uint256 badDebtAssets, uint256 badDebtShares)",
];

/** The name of the error of Aave's that a call reverted with, if it is one. */
export function lendingErrorName(data: string | undefined): string | undefined {
  return ERRORS.find((name) => selectorOf(`${name}()`) === data);
}
