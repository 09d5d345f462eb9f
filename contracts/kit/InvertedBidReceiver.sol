// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {PrepaidSolver} from "./PrepaidSolver.sol";

/// @notice A solver for `invertBidValue` auctions, where the bid is what it takes. Its strategy can spend
/// `_gain(bidToken)`, which is the bid as far as it arrived.
/// @dev A bid that the module approves is pulled and measured. One that the module sends needs the owner's trust.
abstract contract InvertedBidReceiver is PrepaidSolver {
    function _runTurn(Bid memory bid, bytes calldata data) internal virtual override {
        _requireNoLoan();
        _receiveBid(bid);
        super._runTurn(bid, data);
        _book(bid.token);
    }

    function _payment(uint256, uint256) internal view virtual override returns (uint256) {
        return 0;
    }

    function _receiveBid(Bid memory bid) private {
        if (bid.token != address(0) && IERC20(bid.token).allowance(bid.environment, address(this)) >= bid.amount) {
            if (bid.amount > 0)
                SafeERC20.safeTransferFrom(IERC20(bid.token), bid.environment, address(this), bid.amount);
            return;
        }
        _countPayment(bid, bid.token, bid.amount);
    }
}
