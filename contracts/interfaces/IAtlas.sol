// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {DAppOperation} from "../types/DAppOperation.sol";
import {SolverOperation} from "../types/SolverOperation.sol";
import {UserOperation} from "../types/UserOperation.sol";

/// @notice The Atlas entry point: metacalls, loans, token pulls, environments and atlETH.
interface IAtlas {
    /// @notice Runs one user operation and its auction.
    /// @dev Solvers' liabilities grow with the transaction's gas limit, so send `estimateMetacallGasLimit`.
    /// @param gasRefundBeneficiary Who gets the gas refund; zero means the caller.
    /// @return auctionWon False for no winner, for a failure that did not revert, and always with multiple winners.
    function metacall(
        UserOperation calldata userOp,
        SolverOperation[] calldata solverOps,
        DAppOperation calldata dAppOp,
        address gasRefundBeneficiary
    ) external payable returns (bool auctionWon);

    /// @notice Creates the environment of a user and a module if it is missing. Only those two may call.
    function createExecutionEnvironment(address user, address control) external returns (address executionEnvironment);

    /// @notice Lends native tokens to the active environment, up to the solver's `reconcile`.
    function borrow(uint256 amount) external;

    /// @notice Takes a repayment from the active environment. What exceeds the loans pays for gas.
    function contribute() external payable;

    /// @notice The running solver repays its loan and approves a gas charge on its bond.
    /// @return owed 0 if the solver is square, else its gas liability plus open loans, or minus surplus repayments.
    function reconcile(uint256 maxApprovedGasSpend) external payable returns (uint256 owed);

    /// @notice Moves the user's tokens for the active environment, from PreOps to PostSolver but not in a solver's call.
    function transferUserERC20(
        address token,
        address destination,
        uint256 amount,
        address user,
        address control
    ) external;

    /// @notice Moves the module's tokens for the active environment, in any of the four hooks.
    function transferDAppERC20(
        address token,
        address destination,
        uint256 amount,
        address user,
        address control
    ) external;

    /// @notice Turns the value sent into free atlETH.
    function deposit() external payable;

    /// @notice Deposits the value sent, then bonds `amountToBond` of the caller's free atlETH.
    function depositAndBond(uint256 amountToBond) external payable;

    /// @notice Bonds free atlETH, so that it can pay for the caller's solver operations.
    function bond(uint256 amount) external;

    /// @notice Starts the wait after which bonded atlETH can leave. Charges can still reach it meanwhile.
    function unbond(uint256 amount) external;

    /// @notice Frees unbonding atlETH once the wait is over.
    function redeem(uint256 amount) external;

    /// @notice Pays out free atlETH, and unbonding atlETH whose wait is over.
    function withdraw(uint256 amount) external;

    /// @notice Sets Atlas's share on top of gas, in parts of `SCALE`. Only the surcharge recipient may call.
    function setAtlasSurchargeRate(uint256 newAtlasRate) external;

    /// @notice Pays the collected surcharge to its recipient, who must be the caller.
    function withdrawSurcharge() external;

    /// @notice Offers the surcharge recipient's role to another account.
    function transferSurchargeRecipient(address newRecipient) external;

    /// @notice Accepts the offer of `transferSurchargeRecipient`.
    function becomeSurchargeRecipient() external;

    /// @notice The environment of a user and a module under the module's present flags.
    function getExecutionEnvironment(
        address user,
        address control
    ) external view returns (address executionEnvironment, uint32 callConfig, bool exists);

    /// @notice The running metacall's environment, flags and `ExecutionPhase`; all zero outside one.
    function lock() external view returns (address activeEnvironment, uint32 callConfig, uint8 phase);

    /// @notice Whether no metacall is running.
    function isUnlocked() external view returns (bool);

    /// @notice The signer of the running solver operation, whether it has called `reconcile`, and whether that sufficed.
    function solverLockData() external view returns (address currentSolver, bool calledBack, bool fulfilled);

    /// @notice The most that the running solver can be charged for gas, and the loans that are still open.
    function shortfall() external view returns (uint256 gasLiability, uint256 borrowLiability);

    /// @notice Whether a solver operation id of a `trustedOpHash` module has been used.
    function solverOpHashes(bytes32 opHash) external view returns (bool);

    /// @notice An account's bond and its record as a solver. `totalGasValueUsed` is in gwei.
    function accessData(
        address account
    )
        external
        view
        returns (
            uint112 bonded,
            uint32 lastAccessedBlock,
            uint24 auctionWins,
            uint24 auctionFails,
            uint64 totalGasValueUsed
        );

    /// @notice The last block in which the account was charged or unbonded.
    function accountLastActiveBlock(address account) external view returns (uint256);

    /// @notice The last block of the account's wait, or 0 if it has never been active.
    function unbondingCompleteBlock(address account) external view returns (uint256);

    /// @notice Free atlETH.
    function balanceOf(address account) external view returns (uint256);

    /// @notice Bonded atlETH.
    function balanceOfBonded(address account) external view returns (uint256);

    /// @notice atlETH that is waiting to leave the bond.
    function balanceOfUnbonding(address account) external view returns (uint256);

    /// @notice All free atlETH.
    function totalSupply() external view returns (uint256);

    /// @notice All bonded and unbonding atlETH.
    function bondedTotalSupply() external view returns (uint256);

    /// @notice Surcharge that has been collected and not withdrawn.
    function cumulativeSurcharge() external view returns (uint256);

    /// @notice Atlas's share on top of gas, in parts of `SCALE`.
    function getAtlasSurchargeRate() external view returns (uint256);

    /// @notice Who may withdraw the surcharge and set its rate.
    function surchargeRecipient() external view returns (address);

    /// @notice Who has been offered the surcharge recipient's role.
    function pendingSurchargeRecipient() external view returns (address);

    /// @notice The number of blocks that unbonding takes.
    function ESCROW_DURATION() external view returns (uint256);

    /// @notice The contract that prices calldata on a rollup, or zero.
    function L2_GAS_CALCULATOR() external view returns (address);

    /// @notice The denominator of every rate.
    function SCALE() external view returns (uint256);

    /// @notice The one caller whose metacalls are simulations.
    function SIMULATOR() external view returns (address);

    /// @notice The contract that checks signatures, nonces and signatories.
    function VERIFICATION() external view returns (address);

    /// @notice atlETH's name.
    function name() external view returns (string memory);

    /// @notice atlETH's symbol.
    function symbol() external view returns (string memory);

    /// @notice atlETH's decimals.
    function decimals() external view returns (uint8);
}
