// What the program asks of the browser. The page and its workers both load this.

// Set by main.js and worker.js.
export const listeners = { error: null, fault: null, upload: null };

export function reportFault(cause) {
  listeners.fault(cause);
}

// Storage. It may be full or forbidden, as in a frame from another site.

// The stored text, or nothing.
export function stored(key) {
  try {
    return localStorage.getItem(key);
  } catch {
    return null;
  }
}

// Stores the text, or without one removes the key. Says whether that worked.
export function store(key, text) {
  try {
    if (text === undefined) localStorage.removeItem(key);
    else localStorage.setItem(key, text);
    return true;
  } catch {
    return false;
  }
}

// An open page marks its slot with the time. A page that crashed leaves the mark, so it expires.
const MARK_LIFE_MS = 12 * 3600e3;
const markOf = (slot) => `${slot}.open`;
let ownSlot;

// A new key for this page's drafts, and then the keys of closed pages. No key ever has two writers.
export function claimSlots(folder) {
  const prefix = `${folder}/unsaved-`;
  ownSlot = `${prefix}${crypto.getRandomValues(new Uint32Array(2)).join("-")}.json`;
  try {
    // A tab keeps its session through a reload or a crash, and shares it with its frames.
    const tab = `${prefix}${top === window ? "tab" : "frame"}`;
    const before = sessionStorage.getItem(tab);
    sessionStorage.setItem(tab, ownSlot);
    const isLeft = (slot) => top === window && Date.now() - Number(stored(markOf(slot))) > MARK_LIFE_MS;
    const slots = Object.keys(localStorage).filter((key) => key.startsWith(prefix) && key.endsWith(".json"));
    // This tab's own work comes last, so that it is the one that opens.
    const free = [...slots.filter((slot) => slot !== before && isLeft(slot)), ...slots.filter((slot) => slot === before)];
    for (const slot of free) store(markOf(slot));
    const mark = () => store(markOf(ownSlot), String(Date.now()));
    mark();
    addEventListener("pageshow", mark);
    return [ownSlot, ...free];
  } catch {
    return [];
  }
}

export function releaseSlot() {
  store(markOf(ownSlot));
}

// Files.

export function download(name, bytes) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60e3);
}

// It has no filter, since a tablet would grey out the endings that it does not know.
export function chooseFiles(isTable) {
  document.querySelector("input[type=file]")?.remove();
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: !isTable, hidden: true });
  input.addEventListener("change", () => listeners.upload([...input.files], isTable));
  document.body.append(input);
  input.click();
}

// The page.

export function address() {
  return location.href;
}

// Takes the link out of the address bar.
export function forgetLink() {
  if (location.hash) history.replaceState(null, "", location.href.split("#")[0]);
}

// A page without https has no clipboard, and a frame may be refused it.
export async function copyLink(link) {
  try {
    await navigator.clipboard.writeText(link);
  } catch {
    const fill = (event) => {
      event.clipboardData.setData("text/plain", link);
      event.preventDefault();
      event.stopImmediatePropagation();
    };
    addEventListener("copy", fill, { capture: true });
    // This waits for the frame that asked to end.
    await null;
    const isCopied = document.execCommand("copy");
    removeEventListener("copy", fill, { capture: true });
    if (isCopied) return;
    history.replaceState(null, "", link);
    listeners.error("the browser refused the clipboard, so copy the link from the address bar");
  }
}

export function setTitle(title) {
  document.title = title;
}

// A browser refuses unless a click or a key asked for it. The view then fills the page instead.
export function setFullscreen(isOn) {
  const change = isOn ? document.documentElement.requestFullscreen?.() : document.exitFullscreen?.();
  change?.catch(() => {});
}

// Workers.

let module;

export function setModule(compiled) {
  module = compiled;
}

// From a worker to the page. The bytes lie in the module's memory, so they are copied.
export function reply(kind, bytes) {
  const copy = bytes.slice();
  postMessage({ kind, bytes: copy }, [copy.buffer]);
}

// Another instance of the program, in worker.js.
export class WebWorker {
  #worker = new Worker(new URL("worker.js", import.meta.url), { type: "module" });

  constructor(onReply, onFault) {
    const fail = (cause) => {
      this.terminate();
      onFault(cause);
    };
    this.#worker.onmessage = ({ data }) => ("fault" in data ? fail(data.fault) : onReply(data.kind, data.bytes));
    // A worker that never loaded is not tried again at once, or a lost connection would spin.
    this.#worker.onerror = () => listeners.fault("a Web Worker could not be loaded");
    this.#worker.postMessage({ module });
  }

  post(bytes) {
    const copy = bytes.slice();
    this.#worker.postMessage({ bytes: copy }, [copy.buffer]);
  }

  terminate() {
    this.#worker.onmessage = this.#worker.onerror = null;
    this.#worker.terminate();
  }
}
