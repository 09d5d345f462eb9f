// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";

/// @notice Tries a fill together with its approvals. An `eth_call` lends this code to the filler's own address.
/// @dev Never deploy it or delegate an account to it: it makes any call for anyone.
contract FillProbe {
    struct Step {
        address to;
        bytes data;
        uint256 value;
    }

    /// @notice Accepts a refund, as the account would.
    receive() external payable {}

    /// @notice Makes the calls in order, as far as they succeed.
    /// @param tokens The balances to watch. Zero is the native token.
    /// @return done How many calls succeeded.
    /// @return revertData What the next one reverted with.
    /// @return gasUsed The gas of all the calls.
    /// @return changes What each balance gained.
    function probe(
        Step[] calldata steps,
        address[] calldata tokens
    ) external returns (uint256 done, bytes memory revertData, uint256 gasUsed, int256[] memory changes) {
        changes = new int256[](tokens.length);
        for (uint256 i; i < tokens.length; ++i) changes[i] = -_balance(tokens[i]);
        for (; done < steps.length; ++done) {
            uint256 gasBefore = gasleft();
            (bool ok, bytes memory answer) = steps[done].to.call{value: steps[done].value}(steps[done].data);
            if (!ok) return (done, answer, gasUsed, changes);
            gasUsed += gasBefore - gasleft();
        }
        for (uint256 i; i < tokens.length; ++i) changes[i] += _balance(tokens[i]);
    }

    function _balance(address token) private view returns (int256) {
        return int256(token == address(0) ? address(this).balance : IERC20(token).balanceOf(address(this)));
    }
}
