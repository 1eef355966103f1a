//! The functions of `web/host.js`, where each is described.

use wasm_bindgen::prelude::*;

#[wasm_bindgen(raw_module = "./host.js")]
extern "C" {
    pub(crate) fn stored(key: &str) -> Option<String>;
    pub(crate) fn store(key: &str, text: Option<&str>) -> bool;
    #[wasm_bindgen(js_name = claimSlots)]
    pub(crate) fn claim_slots(folder: &str) -> Vec<String>;

    pub(crate) fn download(name: &str, bytes: &[u8]);
    #[wasm_bindgen(js_name = chooseFiles)]
    pub(crate) fn choose_files(is_table: bool);

    pub(crate) fn address() -> String;
    #[wasm_bindgen(js_name = forgetLink)]
    pub(crate) fn forget_link();
    #[wasm_bindgen(js_name = copyLink)]
    pub(crate) fn copy_link(link: &str);
    #[wasm_bindgen(js_name = setTitle)]
    pub(crate) fn set_title(title: &str);
    #[wasm_bindgen(js_name = setFullscreen)]
    pub(crate) fn set_fullscreen(is_on: bool);
    #[wasm_bindgen(js_name = reportFault)]
    pub(crate) fn report_fault(cause: &str);

    /// From a worker to the page.
    pub(crate) fn reply(kind: u8, bytes: &[u8]);

    pub(crate) type WebWorker;
    #[wasm_bindgen(constructor)]
    pub(crate) fn new(
        on_reply: &Closure<dyn FnMut(u8, Vec<u8>)>,
        on_fault: &Closure<dyn FnMut(String)>,
    ) -> WebWorker;
    #[wasm_bindgen(method)]
    pub(crate) fn post(this: &WebWorker, bytes: &[u8]);
    #[wasm_bindgen(method)]
    pub(crate) fn terminate(this: &WebWorker);
}
