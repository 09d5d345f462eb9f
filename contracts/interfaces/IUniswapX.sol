// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice What a filler calls on a UniswapX Dutch reactor, and what it gets back.
interface IDutchReactor {
    struct Signed {
        bytes order;
        bytes signature;
    }

    struct Info {
        address reactor;
        address swapper;
        uint256 nonce;
        uint256 deadline;
        address validator;
        bytes validationData;
    }

    struct Input {
        address token;
        uint256 amount;
        uint256 maxAmount;
    }

    struct Output {
        address token;
        uint256 amount;
        address recipient;
    }

    struct Resolved {
        Info info;
        Input input;
        Output[] outputs;
        bytes signature;
        bytes32 hash;
    }

    event Fill(bytes32 indexed orderHash, address indexed filler, address indexed swapper, uint256 nonce);

    function execute(Signed calldata order) external payable;

    function executeWithCallback(Signed calldata order, bytes calldata data) external payable;

    function permit2() external view returns (address);

    function feeController() external view returns (address);
}

/// @notice Adds a reactor's protocol fees to an order.
interface IReactorFees {
    function getFeeOutputs(IDutchReactor.Resolved calldata order) external view returns (IDutchReactor.Output[] memory);
}

/// @notice Permit2's record of used nonces.
interface IPermit2Nonces {
    event UnorderedNonceInvalidation(address indexed owner, uint256 word, uint256 mask);

    function nonceBitmap(address owner, uint256 word) external view returns (uint256);
}
