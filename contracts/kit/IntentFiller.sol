// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {GuardedSolver} from "./GuardedSolver.sol";
import {InventorySolver} from "./InventorySolver.sol";
import {IKitAtlas} from "./KitInterfaces.sol";
import {PrepaidSolver} from "./PrepaidSolver.sol";
import {TurnBalances} from "./TurnBalances.sol";

/// @notice A solver for the `swap-intent` and `invert-bid` presets. Its strategy can spend `_gain(tokenSold)`, which is
/// what the module sent. Afterwards it pays the token bought, from what the strategy brought in and then from inventory.
/// @dev In both kinds of auction the signed minimum profit is in the token bought.
abstract contract IntentFiller is InventorySolver, PrepaidSolver {
    /// @dev What both presets forward to a solver. With an inverted bid, `sold` is only a maximum.
    struct Intent {
        address tokenSold;
        uint256 sold;
        address tokenBought;
        uint256 bought;
    }

    uint32 private constant INVERT_BID_VALUE = 1 << 17;
    uint256 private constant INTENT_BYTES = 128;

    error NoIntentForwarded();

    /// @inheritdoc GuardedSolver
    function withdraw(address token, address payable to, uint256 amount) public override(GuardedSolver, PrepaidSolver) {
        super.withdraw(token, to, amount);
    }

    function _runTurn(Bid memory bid, bytes calldata data) internal virtual override {
        _requireNoLoan();
        Intent memory intent = _forwardedIntent();
        (, uint32 callConfig, ) = IKitAtlas(ATLAS).lock();
        if (callConfig & INVERT_BID_VALUE != 0) {
            // The bid is what came in. What is owed is paid as an ordinary bid is.
            intent.sold = bid.amount;
            (bid.token, bid.amount) = (intent.tokenBought, intent.bought);
            _watch(bid.token);
        }
        _watch(intent.tokenSold);
        _countPayment(bid, intent.tokenSold, intent.sold);

        super._runTurn(bid, data);

        _book(intent.tokenSold);
        _book(bid.token == address(0) ? WETH_ADDRESS : bid.token);
    }

    function _onOutflow(address token, uint256 amount) internal override(TurnBalances, InventorySolver) {
        super._onOutflow(token, amount);
    }

    function _payment(
        uint256 earned,
        uint256 bidAmount
    ) internal view override(GuardedSolver, InventorySolver) returns (uint256) {
        return super._payment(earned, bidAmount);
    }

    /// @dev The last argument of `atlasSolverCall`. It comes from the module, so a bidding key cannot choose it.
    function _forwardedIntent() private pure returns (Intent memory) {
        (, , , , , bytes memory forwarded) = abi.decode(
            msg.data[4:],
            (address, address, address, uint256, bytes, bytes)
        );
        if (forwarded.length < INTENT_BYTES) revert NoIntentForwarded();
        return abi.decode(forwarded, (Intent));
    }
}
