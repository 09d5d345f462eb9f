// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {Address} from "@openzeppelin/contracts/utils/Address.sol";
import {Funds} from "./Funds.sol";
import {Payouts} from "./Payouts.sol";

/// @notice Sees that a user receives the minimum that they signed for, measured in their own balance.
/// @dev A token may take a fee or round down on the last transfer. If allocateValue found that out, it would fail the
/// whole auction, and postSolver cannot pay early, since Atlas measures the bid after it. So postSolver rehearses the
/// transfer in a frame that reverts, and a shortfall fails only that solver.
abstract contract Deliveries is Payouts {
    error TooLittleDelivered(uint256 delivered, uint256 wanted);
    error DeliveryRehearsed();

    /// @notice The frame for `_requireDelivery`. It always reverts, so it changes nothing, whoever calls it.
    function rehearseDelivery(address user, address token, uint256 heldBefore, uint256 minimum) external {
        _deliver(user, token, heldBefore, minimum);
        revert DeliveryRehearsed();
    }

    /// @notice For postSolver: reverts if `_deliver` would.
    function _requireDelivery(address user, address token, uint256 heldBefore, uint256 minimum) internal {
        (, bytes memory reason) = _moduleAddress.delegatecall(
            abi.encodeCall(this.rehearseDelivery, (user, token, heldBefore, minimum))
        );
        if (bytes4(reason) != DeliveryRehearsed.selector) Address.verifyCallResult(false, reason);
    }

    /// @notice For allocateValue: sends the user what the environment has gained, and reverts if too little arrives.
    /// @param heldBefore The environment's balance before the auction, which is the user's own and no delivery.
    function _deliver(address user, address token, uint256 heldBefore, uint256 minimum) internal {
        _requireMinimum(token, Funds.sendMeasured(token, user, Funds.held(token) - heldBefore), minimum);
    }

    /// @notice Reverts for a delivery of `token` that is too small. Override it for an error of your own.
    function _requireMinimum(address /* token */, uint256 delivered, uint256 minimum) internal pure virtual {
        if (delivered < minimum) revert TooLittleDelivered(delivered, minimum);
    }
}
