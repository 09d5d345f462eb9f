// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

import {IERC20, SafeERC20} from "@openzeppelin/contracts/token/ERC20/utils/SafeERC20.sol";
import {Address} from "@openzeppelin/contracts/utils/Address.sol";

struct Output {
    bytes32 token;
    uint256 amount;
    bytes32 recipient;
    uint256 chainId;
}

/// @notice Announces any order that it is given, as ERC-7683 declares the event.
contract OriginSettler {
    struct FillInstruction {
        uint256 destinationChainId;
        bytes32 destinationSettler;
        bytes originData;
    }

    struct Order {
        address user;
        uint256 originChainId;
        uint32 openDeadline;
        uint32 fillDeadline;
        bytes32 orderId;
        Output[] maxSpent;
        Output[] minReceived;
        FillInstruction[] fillInstructions;
    }

    event Open(bytes32 indexed orderId, Order resolvedOrder);

    function open(Order calldata order) external {
        emit Open(order.orderId, order);
    }

    /// @notice Logs bytes that need not be an order.
    function garble(bytes32 orderId, bytes memory data) external {
        bytes32 topic = Open.selector;
        assembly {
            log2(add(data, 32), mload(data), topic, orderId)
        }
    }
}

/// @notice The same with a 64-bit destination chain id, which gives the event another topic.
contract NarrowOriginSettler {
    struct FillInstruction {
        uint64 destinationChainId;
        bytes32 destinationSettler;
        bytes originData;
    }

    struct Order {
        address user;
        uint256 originChainId;
        uint32 openDeadline;
        uint32 fillDeadline;
        bytes32 orderId;
        Output[] maxSpent;
        Output[] minReceived;
        FillInstruction[] fillInstructions;
    }

    event Open(bytes32 indexed orderId, Order resolvedOrder);

    function open(Order calldata order) external {
        emit Open(order.orderId, order);
    }
}

/// @notice Pays out what `originData` lists, from the filler.
contract DestinationSettler {
    /// @dev With `Pay`, only the filler's own care prevents a second payment.
    enum Repeat {
        Revert,
        Ignore,
        Pay
    }

    struct Payment {
        address token;
        uint256 amount;
        address payable recipient;
    }

    Repeat private immutable REPEAT;
    mapping(bytes32 orderId => uint256) public fills;

    event Filled(bytes32 indexed orderId, address filler, bytes fillerData);

    error AlreadyFilled();

    constructor(Repeat repeat) {
        REPEAT = repeat;
    }

    function fill(bytes32 orderId, bytes calldata originData, bytes calldata fillerData) external payable {
        if (fills[orderId] > 0 && REPEAT == Repeat.Revert) revert AlreadyFilled();
        if (fills[orderId] > 0 && REPEAT == Repeat.Ignore) return;
        ++fills[orderId];
        Payment[] memory payments = abi.decode(originData, (Payment[]));
        for (uint256 i; i < payments.length; ++i) {
            Payment memory payment = payments[i];
            if (payment.token == address(0)) Address.sendValue(payment.recipient, payment.amount);
            else SafeERC20.safeTransferFrom(IERC20(payment.token), msg.sender, payment.recipient, payment.amount);
        }
        if (address(this).balance > 0) Address.sendValue(payable(msg.sender), address(this).balance);
        emit Filled(orderId, msg.sender, fillerData);
    }
}
