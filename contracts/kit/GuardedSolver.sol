// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {BiddingKeys} from "./BiddingKeys.sol";
import {Funds} from "./Funds.sol";
import {IKitAtlas} from "./KitInterfaces.sol";
import {TurnBalances} from "./TurnBalances.sol";
import {TurnLimits} from "./TurnLimits.sol";

/// @notice What a solver calls on Atlas.
interface IAtlasForSolver is IKitAtlas {
    function reconcile(uint256 maxApprovedGasSpend) external payable returns (uint256 owed);

    function shortfall() external view returns (uint256 gasLiability, uint256 borrowLiability);
}

/// @notice A solver that a stolen bidding key cannot empty. It runs the call in `solverOp.data` on itself, pays the
/// bid from what that earned and returns the loan. No balance falls in a turn, and no approval outlives it.
/// @dev Give each strategy function `onlySelf`, and move tokens only with `_send` and `_approve`.
abstract contract GuardedSolver is BiddingKeys, TurnBalances {
    struct Bid {
        address signer;
        address environment;
        address token;
        uint256 amount;
    }

    uint32 private constant TRUSTED_OP_HASH = 1 << 16;

    /// @notice The Atlas whose calls this solver takes.
    address public immutable ATLAS;

    error NotAContract();
    error InvalidEntry();
    error InvalidCaller();
    error OnlySelf();
    error ZeroRecipient();
    error BidNotEarned(uint256 earned, uint256 bidAmount);
    error GasCapExceeded(uint256 gasLiability, uint256 maxGasCost);
    error ProfitTooLow(uint256 profit, uint256 minProfit);
    error LimitsRequired();

    /// @dev Admits only the call that this contract makes on itself for an operation that a bidder signed.
    modifier onlySelf() {
        if (msg.sender != address(this)) revert OnlySelf();
        _;
    }

    constructor(address weth, address atlas, address initialOwner) BiddingKeys(initialOwner) TurnBalances(weth) {
        if (weth.code.length == 0 || atlas.code.length == 0) revert NotAContract();
        ATLAS = atlas;
    }

    /// @notice The function that Atlas calls when a bid's turn comes.
    function atlasSolverCall(
        address solverOpFrom,
        address executionEnvironment,
        address bidToken,
        uint256 bidAmount,
        bytes calldata solverOpData,
        bytes calldata
    ) external payable {
        if (msg.sender != ATLAS) revert InvalidEntry();
        if (!isBidder(solverOpFrom)) revert InvalidCaller();
        _openTurn(msg.value);
        _watch(bidToken);
        _runTurn(Bid(solverOpFrom, executionEnvironment, bidToken, bidAmount), solverOpData);
    }

    /// @notice Sends out a token, or the native token for address zero.
    function withdraw(address token, address payable to, uint256 amount) public virtual onlyOwner {
        if (to == address(0)) revert ZeroRecipient();
        Funds.send(token, to, amount);
    }

    /// @notice Builds `solverOp.data` from a call to the strategy and the limits of its turn.
    /// @param maxGasCost The most, in wei, that Atlas may hold the signer's bond liable for. The charge is lower.
    /// @param minProfit The least that must be left of the turn's earnings after the bid, in the bid token.
    function withLimits(bytes memory call, uint256 maxGasCost, uint256 minProfit) external pure returns (bytes memory) {
        return TurnLimits.append(call, maxGasCost, minProfit);
    }

    /// @dev The turn, once it is open and its signer is admitted.
    function _runTurn(Bid memory bid, bytes calldata data) internal virtual {
        uint256 minProfit = _checkLimits(bid.token, data);
        uint256 payment = _payment(_earn(bid.token, TurnLimits.callOf(data)), bid.amount);
        _prepareEther(msg.value + (bid.token == address(0) ? payment : 0), bid.token == WETH_ADDRESS ? payment : 0);
        Funds.send(bid.token, bid.environment, payment);

        (uint256 gasLiability, uint256 openLoan) = IAtlasForSolver(ATLAS).shortfall();
        IAtlasForSolver(ATLAS).reconcile{value: openLoan < msg.value ? openLoan : msg.value}(gasLiability);

        uint256 profit = _profit(bid.token, 0);
        if (profit < minProfit) revert ProfitTooLow(profit, minProfit);
        _closeTurn();
    }

    /// @dev Runs the strategy, and returns what it brought in of the bid token. The loan does not count.
    function _earn(address bidToken, bytes calldata strategy) internal virtual returns (uint256) {
        Address.functionCallWithValue(address(this), strategy, msg.value);
        _endStrategy();
        return _profit(bidToken, msg.value);
    }

    /// @dev What to pay to the execution environment.
    function _payment(uint256 earned, uint256 bidAmount) internal view virtual returns (uint256) {
        if (earned < bidAmount) revert BidNotEarned(earned, bidAmount);
        return bidAmount;
    }

    /// @dev Checks the gas cap, and returns the minimum profit.
    function _checkLimits(address bidToken, bytes calldata data) private view returns (uint256) {
        (uint256 gasLiability, ) = IAtlasForSolver(ATLAS).shortfall();
        if (TurnLimits.arePresent(data)) {
            (uint256 maxGasCost, uint256 minProfit) = TurnLimits.read(data);
            if (gasLiability > maxGasCost) revert GasCapExceeded(gasLiability, maxGasCost);
            return minProfit;
        }
        // A call without limits is bounded by the user's gas, which the bid's signature covers. Under trustedOpHash
        // it does not cover that, so the profit has to pay for any gas that the user picks.
        (, uint32 callConfig, ) = IAtlasForSolver(ATLAS).lock();
        if (callConfig & TRUSTED_OP_HASH == 0) return 0;
        if (!_isEther(bidToken)) revert LimitsRequired();
        return gasLiability;
    }
}
