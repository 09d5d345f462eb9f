// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {SolverDuties} from "../libraries/SolverDuties.sol";
import {SolverBase} from "./SolverBase.sol";

/// @notice The base of a solver for `invertBidValue` modules, where the bid is what the solver takes.
contract SolverBaseInvertBid is SolverBase {
    bool private immutable PULLS_BID;

    /// @dev Takes the bid from the environment first, if this solver was made to. A native bid cannot be taken, and reverts.
    modifier receiveBids(address executionEnvironment, address bidToken, uint256 bidAmount) {
        if (PULLS_BID) SolverDuties.pull(bidToken, executionEnvironment, bidAmount);
        _;
    }

    /// @param pull True if the module approves the bid for the solver to take; false if it sends it.
    constructor(address weth, address atlas, address owner, bool pull) SolverBase(weth, atlas, owner) {
        PULLS_BID = pull;
    }

    /// @notice Runs the strategy in `solverOpData` and settles with Atlas. Pays nothing.
    function atlasSolverCall(
        address solverOpFrom,
        address executionEnvironment,
        address bidToken,
        uint256 bidAmount,
        bytes calldata solverOpData,
        bytes calldata
    )
        external
        payable
        virtual
        override
        safetyFirst(executionEnvironment, solverOpFrom)
        receiveBids(executionEnvironment, bidToken, bidAmount)
    {
        (bool ok, ) = address(this).call{value: msg.value}(solverOpData);
        if (!ok) revert SolverCallUnsuccessful();
    }
}
