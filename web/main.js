// Loads the program, starts it, and passes the page's events to it.

import init, { Page } from "./moltscope.js";
import { listeners, releaseSlot, setModule } from "./host.js";

const [canvas, cover, message, detail, bar] = ["canvas", "#cover", "#message", "#detail", "progress"].map(
  (selector) => document.querySelector(selector),
);
const NO_GRAPHICS =
  "This browser offers neither WebGPU nor WebGL2, and moltscope needs one of them to draw. " +
  "Switch on its graphics acceleration, or try another browser.";
// A module that only declares a function type whose result is a vector.
const SIMD_PROBE = [0, 97, 115, 109, 1, 0, 0, 0, 1, 5, 1, 96, 0, 1, 123];
// More than any file that a run in a browser can use.
const MAX_UPLOAD_BYTES = 500e6;

class Refusal extends Error {}

function stop(text, cause = "") {
  [message.textContent, detail.textContent] = [text, cause];
  [cover.hidden, bar.hidden] = [false, true];
}

async function checkBrowser() {
  const hasSimd = globalThis.WebAssembly?.validate(new Uint8Array(SIMD_PROBE));
  if (!hasSimd || !globalThis.DecompressionStream) {
    throw new Refusal("This browser is too old for moltscope, which needs WebAssembly SIMD. Any from mid-2023 on will do.");
  }
  const trial = document.createElement("canvas").getContext("webgl2");
  trial?.getExtension("WEBGL_lose_context")?.loseContext();
  if (!trial && !(await navigator.gpu?.requestAdapter())) throw new Refusal(NO_GRAPHICS);
}

// The program is stored compressed, so that it is small on a server that compresses nothing.
async function fetchModule() {
  const response = await fetch(new URL("moltscope.bin", import.meta.url));
  if (!response.ok) throw new Error(`${response.url}: ${response.status} ${response.statusText}`);
  const total = Number(document.body.dataset.bytes);
  const megabytes = (bytes) => (bytes / 1e6).toFixed(1);
  let loaded = 0;
  const counter = new TransformStream({
    transform(chunk, next) {
      loaded += chunk.length;
      bar.value = loaded / total;
      message.textContent = `Loading: ${megabytes(loaded)} of ${megabytes(total)} MB`;
      next.enqueue(chunk);
    },
  });
  const unpacked = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
  const bytes = await new Response(unpacked).arrayBuffer();
  message.textContent = "Starting…";
  return WebAssembly.compile(bytes);
}

async function upload(page, files, isTable) {
  for (const file of files) {
    if (file.size > MAX_UPLOAD_BYTES) return page.showError(`${file.name} is too large for a browser`);
    try {
      page.upload(file.name, new Uint8Array(await file.arrayBuffer()));
    } catch (error) {
      return page.showError(`cannot read ${file.name}: ${error.message}`);
    }
  }
  if (files.length > 0) page.open(files.map((file) => file.name), isTable);
}

// The window's own keys that a browser would also act on. eframe holds back the commoner ones.
function isOurs({ key, ctrlKey, metaKey }) {
  const own = ctrlKey || metaKey ? ["d", "g", "k", "y", "+", "=", "-", "0"] : ["f1", "f5", "f11", "pageup", "pagedown"];
  return own.includes(key?.toLowerCase());
}

function connect(page) {
  const first = { capture: true };
  listeners.error = (text) => page.showError(text);
  listeners.upload = (files, isTable) => upload(page, files, isTable);
  addEventListener("drop", (event) => upload(page, [...event.dataTransfer.files], false), first);
  addEventListener("keydown", (event) => isOurs(event) && event.preventDefault(), first);
  addEventListener("hashchange", () => page.followLink());
  // A tablet may end a hidden page without another word.
  document.addEventListener("visibilitychange", () => document.hidden && page.keep());
  addEventListener("beforeunload", (event) => page.keep() || event.preventDefault());
  addEventListener("pagehide", () => {
    page.keep();
    releaseSlot();
  });
  canvas.addEventListener("webglcontextlost", () => {
    page.keep();
    stop("The browser has taken the graphics away. Reload the page; unsaved work comes back.");
  });
  globalThis.moltscope = { controls: () => JSON.parse(page.controls() ?? "[]") };
}

listeners.fault = (cause) => stop("moltscope met a fault of its own. Reload the page; unsaved work comes back.", cause);
[message.textContent, bar.hidden] = ["Loading…", false];
try {
  await checkBrowser();
  const module = await fetchModule();
  setModule(module);
  await init({ module_or_path: module });
  const page = await Page.start(canvas).catch((cause) => {
    throw new Refusal(NO_GRAPHICS, { cause });
  });
  connect(page);
  cover.hidden = true;
  // In a frame, the keys stay with the course's page until the student clicks.
  if (top === window) canvas.focus();
} catch (error) {
  if (error instanceof Refusal) stop(error.message, error.cause);
  else stop("moltscope could not be loaded. Check the connection, and reload the page.", error.message);
}
