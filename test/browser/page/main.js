/* global window, document */
import { getTypedData, prepareUserOperation, serializeOperation, serializeTypedData } from "hardhat-atlas/core";

async function signAndPost() {
  const { module, call } = await (await fetch("/offer")).json();
  const [from] = await window.ethereum.request({ method: "eth_requestAccounts" });
  const { userOp, domain } = await prepareUserOperation(window.ethereum, { from, module, call });

  const typedData = serializeTypedData(getTypedData(domain, userOp));
  const signature = await window.ethereum.request({ method: "eth_signTypedData_v4", params: [from, typedData] });

  const response = await fetch("/operations", { method: "POST", body: serializeOperation({ ...userOp, signature }) });
  return response.text();
}

document.querySelector("button").addEventListener("click", async () => {
  document.querySelector("output").textContent = await signAndPost().catch(String);
});
