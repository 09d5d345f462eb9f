/** The provider method that tells whether the chain is in this process, where a send needs fewer requests. */
export const IN_PROCESS_METHOD = "atlas_inProcess";
