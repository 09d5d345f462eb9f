// SPDX-License-Identifier: MIT
pragma solidity 0.8.28;

import {GasRules} from "../rules/GasRules.sol";

/// @notice Who has paid for which part of a metacall's gas.
struct GasLedger {
    uint256 marker; // gas at entry, plus what the transaction spends outside Atlas's sight
    uint256 shared; // the part of the marker that any winner is liable for
    uint256 writtenOff; // left to the bundler
    uint256 paidGas; // paid by solvers other than the winner
    uint256 collected; // what failed solvers paid, in wei with surcharges
    uint256 atlasRate;
    uint256 bundlerRate;
}

using GasLedgerMath for GasLedger global;

/// @notice Sums over a `GasLedger`.
library GasLedgerMath {
    /// @notice What a solver pays for `gas`, in wei with both surcharges.
    function cost(GasLedger memory ledger, uint256 gas) internal view returns (uint256) {
        return GasRules.price(gas, tx.gasprice, ledger.atlasRate + ledger.bundlerRate);
    }

    /// @notice Atlas's part of a payment that included both surcharges.
    function atlasShare(GasLedger memory ledger, uint256 payment) internal pure returns (uint256) {
        return (payment * ledger.atlasRate) / (GasRules.SCALE + ledger.atlasRate + ledger.bundlerRate);
    }

    /// @notice Books a failed solver's payment of `paid` out of `due` for `gas`. The unpaid part is written off.
    function bookFailure(GasLedger memory ledger, uint256 gas, uint256 due, uint256 paid) internal pure {
        uint256 covered = paid == due ? gas : (gas * paid) / due;
        ledger.paidGas += covered;
        ledger.writtenOff += gas - covered;
        ledger.collected += paid;
    }
}
