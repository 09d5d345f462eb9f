// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {ISolverContract} from "../interfaces/ISolverContract.sol";
import {SolverDuties} from "../libraries/SolverDuties.sol";

/// @notice Wrapping and unwrapping of the native token.
interface IWETH9 {
    /// @notice Wraps the value sent.
    function deposit() external payable;

    /// @notice Unwraps `amount` to the caller.
    function withdraw(uint256 amount) external;
}

/// @notice The base of a solver: it admits only its owner's operations, pays the bid and settles with Atlas.
/// @dev `solverOp.data` is a call to this contract, so guard each strategy function against other callers.
contract SolverBase is ISolverContract {
    /// @notice The wrapped native token, which is unwrapped when a native bid needs it.
    address public immutable WETH_ADDRESS;

    address internal immutable _owner;
    address internal immutable _atlas;

    error InvalidCaller();
    error InvalidEntry();
    error SolverCallUnsuccessful();

    /// @dev Admits Atlas with an operation that the owner signed; afterwards returns the loan and approves the gas.
    modifier safetyFirst(address, address solverOpFrom) {
        if (msg.sender != _atlas) revert InvalidEntry();
        if (solverOpFrom != _owner) revert InvalidCaller();
        _;
        SolverDuties.reconcile(_atlas);
    }

    /// @dev Pays the bid afterwards. Unwrapping needs a `receive` function in the solver.
    modifier payBids(address executionEnvironment, address bidToken, uint256 bidAmount) {
        _;
        if (bidToken == address(0) && bidAmount > address(this).balance) {
            IWETH9(WETH_ADDRESS).withdraw(bidAmount - address(this).balance);
        }
        SolverDuties.pay(bidToken, executionEnvironment, bidAmount);
    }

    constructor(address weth, address atlas, address owner) {
        WETH_ADDRESS = weth;
        _atlas = atlas;
        _owner = owner;
    }

    /// @inheritdoc ISolverContract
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
        safetyFirst(executionEnvironment, solverOpFrom)
        payBids(executionEnvironment, bidToken, bidAmount)
    {
        (bool ok, ) = address(this).call{value: msg.value}(solverOpData);
        if (!ok) revert SolverCallUnsuccessful();
    }
}
