// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {GuardedSolver} from "./GuardedSolver.sol";
import {IKitEnvironment} from "./KitInterfaces.sol";

/// @notice A solver that a module pays before its turn.
/// @dev Such a payment looks like a deposit, and Atlas does not check that it was sent. A thief's module could claim to
/// have sent all that is here. So it counts only from a module that the owner trusts, or that the owner's own bid names.
abstract contract PrepaidSolver is GuardedSolver {
    /// @notice Whether bidding keys may take a module's word that it has paid.
    mapping(address module => bool) public isTrustedModule;

    /// @notice Each token's balance after its last fill or withdrawal. A payment that arrives short cannot draw on it.
    mapping(address token => uint256 amount) public earnings;

    event TrustedModuleSet(address indexed module, bool trusted);

    error LoanNotAccepted();
    error ModuleNotTrusted(address module);

    /// @notice Trusts a module to pay in full before each turn, or ends that. Trust only one of the kind that the
    /// solver is written for.
    function setTrustedModule(address module, bool trusted) external onlyOwner {
        isTrustedModule[module] = trusted;
        emit TrustedModuleSet(module, trusted);
    }

    /// @inheritdoc GuardedSolver
    function withdraw(address token, address payable to, uint256 amount) public virtual override {
        super.withdraw(token, to, amount);
        _book(token);
    }

    /// @dev Counts what the bid's module has sent of a watched token, as far as it arrived, as a gain of the turn.
    function _countPayment(Bid memory bid, address token, uint256 amount) internal {
        address module = IKitEnvironment(bid.environment).getControl();
        if (!isTrustedModule[module] && bid.signer != owner()) revert ModuleNotTrusted(module);
        _countAsGain(token, Math.min(amount, _excess(_held(token), earnings[token])));
    }

    /// @dev Call it after a turn, for each token whose balance the turn can change.
    function _book(address token) internal {
        earnings[token] = _held(token);
    }

    /// @dev A loan could pass for a payment in the native token.
    function _requireNoLoan() internal view {
        if (msg.value != 0) revert LoanNotAccepted();
    }
}
