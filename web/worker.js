// A Web Worker: the solver, a study or an export.

import init, { receive, turn } from "./moltscope.js";
import { listeners } from "./host.js";

let hasFailed = false;
listeners.fault = (cause) => {
  if (!hasFailed) postMessage({ fault: cause });
  hasFailed = true;
};

// A panic has already been reported by the time that it traps. A failed allocation only traps.
function guarded(work) {
  try {
    if (!hasFailed) work();
  } catch (error) {
    listeners.fault(`${error.message}; the browser may have run out of memory`);
  }
}

// A timer of no length would be stretched to 4 ms, so a message stands in for it.
const { port1, port2 } = new MessageChannel();
let timer;
let isDue = false;

function schedule(milliseconds) {
  clearTimeout(timer);
  if (milliseconds > 0) timer = setTimeout(schedule, milliseconds, 0);
  else if (milliseconds === 0 && !isDue) {
    isDue = true;
    port2.postMessage(null);
  }
}

port1.onmessage = () => {
  isDue = false;
  guarded(() => schedule(turn()));
};

let started;
onmessage = async ({ data }) => {
  started ??= init({ module_or_path: data.module }).catch((error) => listeners.fault(error.message));
  await started;
  if (data.bytes) guarded(() => receive(data.bytes));
  schedule(0);
};
