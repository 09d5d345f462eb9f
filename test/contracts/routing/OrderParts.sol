// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20} from "@openzeppelin/contracts/token/ERC20/IERC20.sol";
import {IDutchReactor, IReactorFees} from "../../../contracts/interfaces/IUniswapX.sol";

/// @notice A swapper that is a contract. It accepts the one signature `0xc0ffee`.
contract ContractSwapper {
    function approve(IERC20 token, address permit2) external {
        token.approve(permit2, type(uint256).max);
    }

    function isValidSignature(bytes32, bytes calldata signature) external pure returns (bytes4) {
        return keccak256(signature) == keccak256(hex"c0ffee") ? this.isValidSignature.selector : bytes4(0);
    }
}

/// @notice Charges five basis points, the most that a reactor allows, of the input or of the first output.
contract ProtocolFees is IReactorFees {
    bool private immutable ON_INPUT;

    constructor(bool onInput) {
        ON_INPUT = onInput;
    }

    function getFeeOutputs(
        IDutchReactor.Resolved calldata order
    ) external view returns (IDutchReactor.Output[] memory fees) {
        fees = new IDutchReactor.Output[](1);
        fees[0].token = ON_INPUT ? order.input.token : order.outputs[0].token;
        fees[0].amount = (ON_INPUT ? order.input.amount : order.outputs[0].amount) / 2000;
        fees[0].recipient = address(0xfee0);
    }
}
