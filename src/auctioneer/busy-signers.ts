/** The signers that have an operation in a metacall on its way. Atlas allows each one operation a block. */
export class BusySigners {
  readonly #released = new Map<string, Promise<void>>();

  /** While a signer is busy, a promise that resolves once it is not. */
  released(signer: string): Promise<void> | undefined {
    return this.#released.get(signer);
  }

  /** Marks signers as busy until the function that it returns is called. */
  claim(signers: readonly string[]): () => void {
    let resolve!: () => void;
    const released = new Promise<void>((done) => (resolve = done));
    for (const signer of signers) this.#released.set(signer, released);
    return () => {
      for (const signer of signers) if (this.#released.get(signer) === released) this.#released.delete(signer);
      resolve();
    };
  }
}
