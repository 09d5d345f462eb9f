// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice Guards the callback of a flash swap or a flash loan, which anyone can make a pool send to a solver.
abstract contract ExpectedCallback {
    /// @dev The contract whose callback is due, or zero.
    address private _expectedCaller;

    error UnexpectedCallback();

    /// @dev For the function that asks `lender` for the loan. A lender that did not call back keeps no right to.
    modifier expectsCallback(address lender) {
        _expectedCaller = lender;
        _;
        delete _expectedCaller;
    }

    /// @dev For the callback. It admits one call from the lender, for a loan that this contract asked for.
    /// @param initiator Who the lender says asked. Pass `address(this)` if it calls back only whoever asked.
    modifier onlyExpectedCallback(address initiator) {
        if (msg.sender != _expectedCaller) revert UnexpectedCallback();
        if (initiator != address(this)) revert UnexpectedCallback();
        delete _expectedCaller;
        _;
    }
}
