// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {GuardedSolver} from "./GuardedSolver.sol";
import {IKitEnvironment} from "./KitInterfaces.sol";

/// @notice A solver for `invertBidValue` auctions, where the bid is what it takes. Its strategy can spend
/// `_gain(bidToken)`, which is the bid as far as it arrived.
/// @dev A bid that the module approves is pulled and measured. One that the module sends arrives before the turn, so
/// it looks like a deposit, and Atlas does not check that it was sent. A thief's module could claim to have sent all
/// that is here. So a sent bid counts only from a module that the owner trusts, or that the owner's own bid names.
abstract contract InvertedBidReceiver is GuardedSolver {
    /// @notice Whether bidding keys may take a module's word that it sent the bid.
    mapping(address module => bool) public isTrustedModule;

    /// @notice Each token's balance after its last fill or withdrawal. A bid that arrives short cannot draw on it.
    mapping(address token => uint256 amount) public earnings;

    event TrustedModuleSet(address indexed module, bool trusted);

    error LoanNotAccepted();
    error ModuleNotTrusted(address module);

    /// @notice Trusts a module to send each bid in full, or ends that. Trust only one that inverts its bids.
    function setTrustedModule(address module, bool trusted) external onlyOwner {
        isTrustedModule[module] = trusted;
        emit TrustedModuleSet(module, trusted);
    }

    /// @inheritdoc GuardedSolver
    function withdraw(address token, address payable to, uint256 amount) public virtual override {
        super.withdraw(token, to, amount);
        earnings[token] = _held(token);
    }

    function _runTurn(Bid memory bid, bytes calldata data) internal virtual override {
        if (msg.value != 0) revert LoanNotAccepted();
        _receiveBid(bid);
        super._runTurn(bid, data);
        earnings[bid.token] = _held(bid.token);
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
        address module = IKitEnvironment(bid.environment).getControl();
        if (!isTrustedModule[module] && bid.signer != owner()) revert ModuleNotTrusted(module);
        _countAsGain(bid.token, Math.min(bid.amount, _excess(_held(bid.token), earnings[bid.token])));
    }
}
