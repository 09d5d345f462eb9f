// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {Math} from "@openzeppelin/contracts/utils/math/Math.sol";
import {TransientSlot} from "@openzeppelin/contracts/utils/TransientSlot.sol";

/// @notice The native tokens that have left and entered Atlas in the running metacall.
library LoanLedger {
    using TransientSlot for *;

    bytes32 private constant LENT = keccak256("LoanLedger.lent");
    bytes32 private constant REPAID = keccak256("LoanLedger.repaid");

    /// @notice Records a loan. The caller sends the value.
    function lend(uint256 amount) internal {
        LENT.asUint256().tstore(lent() + amount);
    }

    /// @notice Records value that has come in.
    function repay(uint256 amount) internal {
        REPAID.asUint256().tstore(repaid() + amount);
    }

    /// @notice Forgets both totals.
    function clear() internal {
        LENT.asUint256().tstore(0);
        REPAID.asUint256().tstore(0);
    }

    /// @notice All that has been lent.
    function lent() internal view returns (uint256) {
        return LENT.asUint256().tload();
    }

    /// @notice All that has come in.
    function repaid() internal view returns (uint256) {
        return REPAID.asUint256().tload();
    }

    /// @notice What has been lent and not repaid.
    function open() internal view returns (uint256) {
        return Math.saturatingSub(lent(), repaid());
    }

    /// @notice What has come in beyond the loans.
    function surplus() internal view returns (uint256) {
        return Math.saturatingSub(repaid(), lent());
    }
}
