// SPDX-License-Identifier: MIT
pragma solidity ^0.8.22;

/// @notice What Atlas reads from a module at the start of a metacall.
struct DAppConfig {
    address to;
    uint32 callConfig;
    address bidToken;
    uint32 solverGasLimit;
    uint32 dappGasLimit;
    uint128 bundlerSurchargeRate;
}

/// @notice A module's flags, in the order of their bits.
struct CallConfig {
    bool userNoncesSequential;
    bool dappNoncesSequential;
    bool requirePreOps;
    bool trackPreOpsReturnData;
    bool trackUserReturnData;
    bool delegateUser;
    bool requirePreSolver;
    bool requirePostSolver;
    bool zeroSolvers;
    bool reuseUserOp;
    bool userAuctioneer;
    bool solverAuctioneer;
    bool unknownAuctioneer;
    bool verifyCallChainHash;
    bool forwardReturnData;
    bool requireFulfillment;
    bool trustedOpHash;
    bool invertBidValue;
    bool exPostBids;
    bool multipleSuccessfulSolvers;
    bool checkMetacallGasLimit;
}

/// @notice The bit that each `CallConfig` field takes in the packed form.
enum CallConfigIndex {
    UserNoncesSequential,
    DAppNoncesSequential,
    RequirePreOps,
    TrackPreOpsReturnData,
    TrackUserReturnData,
    DelegateUser,
    RequirePreSolver,
    RequirePostSolver,
    ZeroSolvers,
    ReuseUserOp,
    UserAuctioneer,
    SolverAuctioneer,
    UnknownAuctioneer,
    VerifyCallChainHash,
    ForwardReturnData,
    RequireFulfillment,
    TrustedOpHash,
    InvertBidValue,
    ExPostBids,
    MultipleSuccessfulSolvers,
    CheckMetacallGasLimit
}
